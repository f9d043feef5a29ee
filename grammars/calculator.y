/* A desk calculator with variables. The directives give its tokens text, so samples are real input. */
// @token NUMBER /[0-9]+(\.[0-9]+)?/
// @token NAME /[a-z]\w*/
// @skip /#.*/
//
// @trees 1 let rate = 2.5; rate * (1 + 2); # a comment
// @accept NUMBER + NAME ;
// @reject let = 1;
// @reject 1 +;

%token NUMBER NAME
%token LET "let"

%left '+' '-'
%left '*' '/'
%precedence NEGATION
%right '^'

%%

program
    : %empty
    | program statement ';'
    ;

statement
    : "let" NAME '=' expr { assign($2, $4); }
    | expr { printf("%g\n", $1); }
    ;

expr
    : NUMBER
    | NAME { $$ = look_up($1); }
    | expr '+' expr { $$ = $1 + $3; }
    | expr '-' expr { $$ = $1 - $3; }
    | expr '*' expr { $$ = $1 * $3; }
    | expr '/' expr { $$ = $1 / $3; }
    | expr '^' expr { $$ = pow($1, $3); }
    | '-' expr %prec NEGATION { $$ = -$2; }
    | '(' expr ')' { $$ = $2; }
    ;
