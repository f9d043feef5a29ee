/* Times one parse of the file `tokens`, a byte each. The tokens and rules are appended to this. */
%{
#include <stdio.h>
#include <time.h>
#define YYMAXDEPTH 10000000
static unsigned char tokens[1 << 21], *next = tokens;
static int yylex(void) { return *next++; }
static void yyerror(const char *message) { fprintf(stderr, "%s\n", message); }
int yyparse(void);

int main(void) {
  struct timespec start, end;
  if (!fread(tokens, 1, sizeof tokens - 1, fopen("tokens", "rb"))) return 2;
  clock_gettime(CLOCK_MONOTONIC, &start);
  int failed = yyparse();
  clock_gettime(CLOCK_MONOTONIC, &end);
  printf("%.9f\n", end.tv_sec - start.tv_sec + (end.tv_nsec - start.tv_nsec) / 1e9);
  return failed;
}
%}
