#!/bin/sh
# Verilator's --pipe-filter. It hides the pragmas full_case and parallel_case, which --assert would
# make into assertions. They are hints for synthesis, and do not hold before a design's reset.
export LC_ALL=C
pragma='((//|/\*).*(synopsys|synthesis|cadence|pragma|ambit|verilator).*(full|parallel))_case'
while IFS= read -r request; do
    file=${request#read \"}
    # The dot keeps the shell from dropping the last line ends.
    text=$(sed -E -e :again -e "s@$pragma@\\1@" -e 't again' <"${file%\"}" && echo .)
    text=${text%.}
    printf 'Content-Length: %s\n%s' "${#text}" "$text"
done
