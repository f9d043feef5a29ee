// Templates such as `Dear {{ user.name }}`. The tokens are in TemplateLexer.g4.
//
// @trees 1 Grüße, {{ user.name }}!
// @trees 1 {{ price * count /* net */ }}
// @reject {{ user. }}
// @reject {{ unclosed
parser grammar TemplateParser;

options { tokenVocab = TemplateLexer; }

template
    : (TEXT | placeholder)* EOF
    ;

placeholder
    : '{{' expr '}}'
    ;

// The earlier an alternative, the tighter it binds.
expr
    : expr '.' NAME # Field
    | expr '*' expr # Product
    | expr '+' expr # Sum
    | '(' expr ')' # Group
    | NAME # Variable
    | NUMBER # Constant
    ;
