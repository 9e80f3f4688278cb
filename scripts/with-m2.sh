#!/bin/sh
# Runs a command with Macaulay2, Normaliz and 4ti2 on PATH.
#
#   with-m2.sh COMMAND...            uses those on PATH, and this system's packages for what is missing
#   with-m2.sh --alone COMMAND...    needs only Macaulay2, and so fetches nothing if M2 is on PATH
#   with-m2.sh --pinned COMMAND...   uses Debian unstable's: Macaulay2 1.26 or later, Normaliz and 4ti2
#
# The packages are unpacked under target/debian when first needed. That takes no root.
set -eu

root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
suite=system least=21 peers=wanted
case ${1-} in
--pinned) suite=unstable least=26 && shift ;;
--alone) peers=unwanted && shift ;;
esac
if [ $# -eq 0 ]; then
    echo "usage: with-m2.sh [--alone | --pinned] COMMAND..." >&2
    exit 2
fi
unpacked=$root/target/debian/$suite

has() {
    command -v "$1" >/dev/null 2>&1
}

# Runs the programs in a folder, and says on standard error what is wrong with them.
computes() {
    "$1/programs/normaliz" --version >/dev/null &&
        "$1/programs/M2" -q --silent --stop --no-readline -e "
            release = value \\ take(separate(\"[^0-9]+\", version#\"VERSION\"), 2);
            if release < {1, $least} then error(\"it is version \", version#\"VERSION\", \", not 1.$least or later\");
            needsPackage \"InvariantRing\"; R = (GF 9)[x,y]; assert(degree ideal(x^2 - y, y^3) == 6); exit 0" </dev/null >&2
}

# The link is made last, so that half a download never passes for a whole one. Prints why it failed.
unpack() (
    # A checkout that was moved has to unpack again.
    ! "$unpacked/programs/M2" --version >/dev/null 2>&1 || exit 0
    mkdir -p "${unpacked%/*}"
    folder=$(mktemp -d "$unpacked.XXXXXX")
    trap 'rm -rf "$folder"' EXIT
    trap 'exit 130' INT TERM HUP
    chmod a+rx "$folder"
    ! has apt-get || echo "Unpacking Debian's Macaulay2 and Normaliz (about 100 MB to fetch) in $unpacked" >&2
    why=$("$root/scripts/unpack-debian.sh" $suite "$folder" 2>&1) || { echo "$why" && exit 1; }
    why=$(computes "$folder" 2>&1) || { echo "what was fetched does not run: $why" && exit 1; }
    ln -sfn "${folder##*/}" "$unpacked"
    trap - EXIT
)

how_to_install() {
    if [ "$(uname -s)" = Darwin ]; then
        echo "brew install Macaulay2/tap/M2"
    elif has apt-get; then
        echo "sudo apt-get install macaulay2"
    elif has dnf; then
        echo "sudo dnf install Macaulay2"
    else
        echo "see https://github.com/Macaulay2/M2/wiki"
    fi
}

if [ $suite = unstable ] || ! has M2; then
    if ! why=$(unpack); then
        cat >&2 <<END
Macaulay2 1.$least or later is needed, and could not be fetched: $why
Install it ($(how_to_install)), put M2 on PATH, and run this again$([ $suite = system ] || echo " without --pinned").
END
        exit 1
    fi
    PATH=$unpacked/programs:$PATH
elif [ $peers = wanted ] && ! { has normaliz && has 4ti2-markov; }; then
    # Only tests and benchmarks need these, and they fail by themselves without them.
    if why=$(unpack); then PATH=$PATH:$unpacked/programs; else echo "Going on without Normaliz or 4ti2: $why" >&2; fi
fi
export PATH
exec "$@"
