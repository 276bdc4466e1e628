# Marpa on a grammar in NLTK's notation, through its thin interface to libmarpa, which is its fastest.
#   marpa.pl forest GRAMMAR SENTENCES    builds each forest, and says whether there is one
#   marpa.pl count  GRAMMAR SENTENCES    steps through the trees, as Marpa has no count of its own
#   marpa.pl trees  GRAMMAR SENTENCES    prints them
use strict;
use warnings;
use Marpa::R2;

my ( $mode, $grammar_file, $sentence_file ) = @ARGV;
my $grammar = Marpa::R2::Thin::G->new( { if => 1 } );
my ( %categories, %words, @heads, %seen, $start );

open my $rules, '<', $grammar_file or die "$grammar_file: $!";
while (<$rules>) {
    $start = $1 if /^%\s*start\s+(\S+)/;
    my ( $head, $right ) = /^\s*([^\s#]+)\s*->(.*)/ or next;
    $start //= $head;
    my @bodies = ( [] );
    for my $symbol ( $right =~ /"[^"]*"|'[^']*'|\||[^\s|]+/g ) {
        if    ( $symbol eq '|' )            { push @bodies, [] }
        elsif ( $symbol =~ /^["'](.*).$/ ) { push @{ $bodies[-1] }, $words{$1} //= $grammar->symbol_new }
        else                                { push @{ $bodies[-1] }, $categories{$symbol} //= $grammar->symbol_new }
    }
    for my $body ( grep { !$seen{"$head @$_"}++ } @bodies ) {
        $heads[ $grammar->rule_new( $categories{$head} //= $grammar->symbol_new, $body ) ] = $head;
    }
}
$grammar->start_symbol_set( $categories{$start} );
$grammar->force_valued;
$grammar->precompute;
$grammar->throw_set(0);

sub forest {
    my $recogniser = Marpa::R2::Thin::R->new($grammar);
    $recogniser->ruby_slippers_set(1);
    $recogniser->start_input;
    for my $at ( 0 .. $#_ ) {
        my $word = $words{ $_[$at] } // return;
        return if $recogniser->alternative( $word, $at + 1, 1 );
        $recogniser->earleme_complete;
    }
    return Marpa::R2::Thin::B->new( $recogniser, $recogniser->latest_earley_set );
}

sub bracketed {
    my ( $tree, $sentence ) = @_;
    my ( $steps, @stack ) = Marpa::R2::Thin::V->new($tree);
    while ( my ( $type, $what, $first, $last ) = $steps->step ) {
        if    ( $type eq 'MARPA_STEP_TOKEN' ) { $stack[$last]  = $sentence->[ $first - 1 ] }
        elsif ( $type eq 'MARPA_STEP_RULE' )  { $stack[$first] = "($heads[$what] @stack[$first .. $last])" }
    }
    return $stack[0];
}

open my $sentences, '<', $sentence_file or die "$sentence_file: $!";
while (<$sentences>) {
    my @sentence = split;
    my $forest   = forest(@sentence);
    if ( $mode eq 'forest' ) {
        print $forest ? "parsed\n" : "rejected\n";
        next;
    }
    my $count = 0;
    my $tree = $forest && Marpa::R2::Thin::T->new( Marpa::R2::Thin::O->new($forest) );
    while ( $tree && defined $tree->next ) {
        $count++;
        print bracketed( $tree, \@sentence ), "\n" if $mode eq 'trees';
    }
    print "$count\n" if $mode eq 'count';
}
