#!/bin/sh
# Rebuilds the fixtures from the signal of ../Chirp.cs. Needs ffmpeg, flac, lame, opus-tools and vorbis-tools.
set -eu
cd "$(dirname "$0")"
source=$(mktemp -d)
trap 'rm -r "$source"' EXIT

up='0.5*sin(PI*t/0.25)*sin(2*PI*(300*t+5000*t*t))'
down='0.5*sin(PI*t/0.25)*sin(2*PI*(2800*t-5000*t*t))'
chirp() { ffmpeg -nostdin -v error -f lavfi -i "aevalsrc=$2:s=$3:d=0.25" -bitexact "$source/$1.wav"; }
chirp mono-16000 "$up" 16000
chirp stereo-44100 "$up|$down" 44100
chirp four-48000 "$up|$down|$up|$down" 48000

for name in mono-16000 stereo-44100; do
  flac --silent --force -8 --no-padding --no-seektable --blocksize 1152 -o $name.flac "$source/$name.wav"
  opusenc --quiet --bitrate 64 --max-delay 60 --padding 0 --serial 1 "$source/$name.wav" $name.opus
  oggenc --quiet --serial 1 -o $name.ogg "$source/$name.wav"
  lame --quiet -b 128 "$source/$name.wav" $name.mp3
done
opusenc --quiet --bitrate 128 --padding 0 --serial 2 "$source/four-48000.wav" four-48000.opus
lame --quiet -t -b 48 "$source/mono-16000.wav" untagged-16000.mp3
ffmpeg -nostdin -v error -y -i "$source/mono-16000.wav" -b:a 48k -metadata title=Chirp lavc-16000.mp3

# Bursts of noise, whose sharp onsets are coded in short blocks, for ../Codecs/NLayerPatchTests.cs.
chirp onsets-44100 'gte(mod(t\,0.05)\,0.03)*(random(0)-0.5)' 44100
lame --quiet -V 0 "$source/onsets-44100.wav" onsets-44100.mp3
