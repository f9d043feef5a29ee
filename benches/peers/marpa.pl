# Prints the processor seconds that libmarpa takes to prepare a grammar and build each sentence's
# bocage, and then each sentence's number of trees, which are counted off the clock.
use strict;
use warnings;
use Marpa::R2;
use Time::HiRes qw(clock_gettime CLOCK_PROCESS_CPUTIME_ID);

my ($symbols, $start) = split ' ', <>;
my %lines;
while (<>) {
    my ($kind, @numbers) = split;
    push @{ $lines{$kind} }, [ map { $_ + 0 } @numbers ];
}

my $began   = clock_gettime(CLOCK_PROCESS_CPUTIME_ID);
my $grammar = Marpa::R2::Thin::G->new({ if => 1 });
$grammar->force_valued;
$grammar->symbol_new for 1 .. $symbols;
$grammar->start_symbol_set($start);
$grammar->rule_new($_->[0], [ @{$_}[ 1 .. $#$_ ] ]) for @{ $lines{rule} };
$grammar->precompute;
$grammar->throw_set(0);

sub bocage {
    my $recognizer = Marpa::R2::Thin::R->new($grammar);
    $recognizer->ruby_slippers_set(1);
    $recognizer->start_input;
    for my $token (@_) {
        return if $recognizer->alternative($token, 1, 1) != 0;
        $recognizer->earleme_complete;
    }
    return Marpa::R2::Thin::B->new($recognizer, $recognizer->latest_earley_set);
}

my @bocages = map { scalar bocage(@$_) } @{ $lines{sentence} };
print clock_gettime(CLOCK_PROCESS_CPUTIME_ID) - $began, "\n";

for my $bocage (@bocages) {
    my $trees = 0;
    if ($bocage) {
        my $tree = Marpa::R2::Thin::T->new(Marpa::R2::Thin::O->new($bocage));
        $trees++ while ($tree->next // -1) >= 0;
    }
    print "$trees\n";
}
