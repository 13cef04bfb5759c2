#!/usr/bin/env bash
# Fuzzes each parser for SECONDS, or only the TARGETs: fuzz/run.sh [SECONDS] [TARGET...]
# Needs `cargo install cargo-fuzz`, a C++ compiler, sigrok-cli, ffmpeg and unzip. Findings land in fuzz/artifacts.
set -euo pipefail
cd "$(dirname "$0")/.."
seconds=${1:-300}
targets=("${@:2}")
[ ${#targets[@]} -gt 0 ] || mapfile -t targets < <(cargo fuzz list)

seed_the_corpus() {
    local corpus=fuzz/corpus runs
    runs=$(mktemp -d)
    mkdir -p $corpus/{captures,pictures,records,toml_files,units}
    cp specs/*.toml docs/examples/*.toml harness/cli/tests/format-1/*.toml $corpus/toml_files
    printf '0,039 ms' >$corpus/units/time
    printf '24MHz' >$corpus/units/rate
    for module in amc0802b amc1602ar-i2c; do
        cargo run -q -- run $module --rig sim --serial 1 --lot L --out "$runs" >/dev/null
    done
    cp "$runs"/*.{json,journal} harness/cli/tests/format-1/record-*.json $corpus/records
    for capture in "$runs"/*.sr; do
        local name=$corpus/captures/${capture##*_}
        cp "$capture" "$name"
        sigrok-cli -i "$capture" -O vcd >"$name.vcd"
        # With repeated bytes squeezed out, a few thousand hold many edges.
        { unzip -p "$capture" metadata; printf '\0'; unzip -p "$capture" logic-1-1 | tr -s '\000-\377'; } | head -c 4000 >"$name.raw" || true
    done
    printf 'Time [us];E;RS;RW;D4;D5;D6;D7\n0;0;1;0;0;0;1;0\n1,5;1;1;0;0;0;1;0\n2 us;0;1;0;X;0;1;0\n' >$corpus/captures/changes.csv
    printf '; Samplerate: 1 MHz\n; Channels (2/8): SDA, SCL\nlogic,logic\n1,1\n0,1\n0,0\n0,1\n1,1\n' >$corpus/captures/samples.csv
    printf '#Sample rate: 1e+06Hz\nTime (s),Bus,E,RS\n0,4,0,1\n1e-6,4,1,1\n2e-6,h8,0,1\n3e-6,0x8,1,1\n4e-6,3,0,1\n' >$corpus/captures/bus.csv
    printf 'X,CH1,CH2,Start,Increment\nSequence,Volt,Volt,0,1e-6\n0,3.3,3.2\n1,0.1,3.3\n2,0.0,0.1\n3,0.1,3.3\n4,3.3,3.3\n' >$corpus/captures/volts.csv
    printf 'BUS8\0008\0008\000\014\000\001\000\006\000H\001e\001l\001l\001o\001' >$corpus/captures/strobes
    printf 'I2C\116\070\074\070\070\074\070\070\074\070\050\054\050\111\115\111\211\215\211\376\174\000\071\376\174\100Hi' >$corpus/captures/messages
    for format in mjpeg mpjpeg apng; do
        ffmpeg -v error -loop 1 -i docs/images/glass.jpg -frames:v 2 -s 24x16 -f $format $corpus/pictures/$format
    done
    rm -r "$runs"
}

[ -d fuzz/corpus ] || seed_the_corpus
for target in "${targets[@]}"; do
    longest=4096
    [[ $target != records ]] || longest=70000
    [[ $target != toml_files ]] || longest=8192
    # The fuzzed code has no unsafe block to sanitise; overflow checks and assertions are on.
    cargo fuzz run --sanitizer none "$target" -- -max_total_time="$seconds" -max_len=$longest -timeout=20
done
