# shellcheck shell=bash
# Puts a pinned Yosys on the path. Scripts source it from the root. It comes from conda-forge,
# because Debian's cannot import a package.

# shellcheck source=scripts/packages.sh
source scripts/packages.sh

yosys_home=$(need_conda yosys=0.69)
export PATH=$yosys_home/bin:$PATH
