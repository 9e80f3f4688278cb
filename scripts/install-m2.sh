#!/bin/sh
# Installs the SeedGrow package, its manual and the library for this user's Macaulay2. The program
# beside the library goes with them, for a Macaulay2 without libffi. If this fails, the previous
# installation stays. If it is killed at the very end, there is none.
#
#   install-m2.sh LIBRARY
set -eu

if [ $# -ne 1 ] || [ ! -f "$1" ]; then
    echo "usage: install-m2.sh LIBRARY (the libseedgrow.so or .dylib of \`cargo build --release\`)" >&2
    exit 2
fi
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
case $(uname -s) in Darwin) name=libseedgrow.dylib ;; *) name=libseedgrow.so ;; esac
scratch=$(mktemp -d)
swap=

# Puts back whatever has been moved, unless the last step was reached.
finish() {
    if [ -n "$swap" ] && [ -f "$swap/moved" ] && [ ! -f "$swap/done" ]; then
        while read -r entry; do
            [ -e "$swap/new/$entry" ] || rm -rf "${prefix:?}$entry"
            [ ! -e "$swap/old/$entry" ] || mv "$swap/old/$entry" "$prefix$entry"
        done <"$swap/moved"
    fi
    rm -rf "$scratch" ${swap:+"$swap"}
}
trap finish EXIT
trap 'exit 130' INT TERM HUP

cp -R "$root/m2/." "$scratch"
mkdir "$scratch/built"
cp -- "$1" "$scratch/built/$name"
program=$(dirname -- "$1")/seedgrow
[ ! -f "$program" ] || cp -- "$program" "$scratch/built"
cd "$scratch"
cat >install.m2 <<'M2'
path = prepend(currentDirectory(), path)
seedGrow = loadPackage("SeedGrow", LoadDocumentation => true)
seedGrowStatus()
installPackage(seedGrow, InstallPrefix => currentDirectory() | "new/", RemakeAllDocumentation => true, CacheExampleOutput => false)
"prefix" << applicationDirectory() << "local/" << close
"packages" << Layout#1#"packages" << close
M2
SEEDGROW_LIBRARY=$scratch/built/$name SEEDGROW_PROGRAM=$scratch/built/seedgrow M2 --script install.m2
prefix=$(cat prefix) packages=$(cat packages)
cp built/* "new/${packages}SeedGrow"

# Only renames touch the installation. Writing over a library that a session has loaded would crash it.
mkdir -p "$prefix"
swap=$(mktemp -d "$prefix.SeedGrow.XXXXXX")
cp -R new "$swap"
# Macaulay2 sees a package by its root file, so that goes first and comes last.
(cd new && find . -name 'SeedGrow*' -prune ! -name SeedGrow.m2 -print && echo "${packages}SeedGrow.m2") >"$swap/moved"
set_aside() {
    mkdir -p "$swap/old/${1%/*}" "$prefix${1%/*}"
    [ ! -e "$prefix$1" ] || mv "$prefix$1" "$swap/old/$1"
}
set_aside "${packages}SeedGrow.m2"
while read -r entry; do
    set_aside "$entry"
    mv "$swap/new/$entry" "$prefix$entry"
done <"$swap/moved"
: >"$swap/done"
echo "Installed SeedGrow in $prefix${packages}SeedGrow/"
