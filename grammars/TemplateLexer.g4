// Text with {{ expressions }} in it. Inside the braces another mode applies.
lexer grammar TemplateLexer;

OPEN : '{{' -> pushMode(INSIDE) ;
TEXT : ~'{'+ ;

mode INSIDE;

CLOSE   : '}}' -> popMode ;
DOT     : '.' ;
STAR    : '*' ;
PLUS    : '+' ;
LEFT    : '(' ;
RIGHT   : ')' ;
NAME    : LETTER (LETTER | [0-9])* ;
NUMBER  : [0-9]+ ;
COMMENT : '/*' .*? '*/' -> channel(HIDDEN) ;
SPACE   : [ \t\r\n]+ -> skip ;

fragment LETTER : [\p{L}_] ;
