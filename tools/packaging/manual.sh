#!/usr/bin/env bash
# Writes the manual page from the program's own help, so that they agree: manual.sh KERRATA OUT
set -euo pipefail
kerrata=$1

# Help has unindented prose, rows of a term and its text from column 29, and then an example.
help_as_roff() {
  "$kerrata" "$1" --help | sed 's/\\/\\e/g; s/-/\\-/g' | awk '
    /^Usage: /   { print ".B " substr($0, 8); next }
    /^Options:/  { next }
    /^Example:/  { print ".PP\nExample:\n.EX"; example = 1; next }
    example      { print "\\&" $0; next }
    /^$/         { print ".PP"; next }
    /^  [^ ]/    { sub(/^  /, ""); split($0, row, /  +/); print ".TP\n\\fB" row[1] "\\fR"; $0 = row[2] }
    NF           { sub(/^ +/, ""); print "\\&" $0 }
    END          { print ".EE" }'
}

page() {
  cat <<ROFF
.TH KERRATA 1 "" "$("$kerrata" --version)"
.SH NAME
kerrata \- find every match of a read or pattern with at most k mismatches
.SH SYNOPSIS
.B kerrata
.I COMMAND
.RI [ OPTIONS ]
.SH DESCRIPTION
A hit is a place and strand of the reference that differs from a read in at most k letters.
Insertions, deletions and clipping are off unless asked for.
Any index gives every hit, for any read length and any k; its options change only speed and size.
.PP
A SIZE has a unit, in powers of 1024: 256M, 1.5G.
.SH COMMANDS
ROFF
  for command in $("$kerrata" --help | awk '/^Commands:/ { on = 1; next } !NF { on = 0 } on { print $1 }'); do
    echo ".SS $command"
    help_as_roff "$command"
  done
  cat <<'ROFF'
.SH EXIT STATUS
0 on success, 2 for a wrong command line, and 1 for any other failure.
The three bowtie commands exit 1 on every failure, as Bowtie does.
.SH FILES
.TP
.I libexec/kerrata/bowtie
Links named bowtie, bowtie\-build and bowtie\-inspect.
With this folder first on PATH, programs that call Bowtie 1 get kerrata.
.SH SEE ALSO
.BR samtools (1),
and the manual in
.IR share/doc/kerrata .
ROFF
}

page >"$2.part"
mv "$2.part" "$2"
