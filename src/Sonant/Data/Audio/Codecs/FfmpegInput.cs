using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Sonant.Audio.Codecs;

/// <summary>A file as ffmpeg's input. It starts ffmpeg so that it can read this file and no other.</summary>
/// <param name="program">The path of ffmpeg.</param>
/// <param name="path">The file's full path.</param>
/// <param name="inputOptions">Options for ffmpeg that apply to the input.</param>
internal sealed partial class FfmpegInput(string program, string path, string[] inputOptions)
{
    // The demuxers of formats that hold their own samples. Those that open further files (hls, concat, dash, imf, image2, vobsub
    // and others) are absent, as is any that a later ffmpeg adds. The common pictures are listed for the sake of their message.
    private const string Demuxers =
        "aa,aac,aax,ac3,ac4,act,adx,aea,aiff,alaw,amr,amrnb,amrwb,apac,ape,au,avr,bonk,caf,codec2,dfpwm,dsf,dss,dts,dtshd,eac3,"
        + "epaf,f32be,f32le,f64be,f64le,flac,g722,g723_1,g729,gsm,hcom,iamf,iff,ilbc,ircam,lc3,loas,mlp,mmf,mp3,mpc,mpc8,mulaw,"
        + "nistsphere,nsp,oma,osq,pvf,qcp,qoa,s16be,s16le,s24le,s32le,s8,sbc,sds,shn,sln,sox,spdif,tak,truehd,tta,u16le,u8,voc,"
        + "vqf,w64,wav,wsd,wv,wve,xwma,"
        + "asf,avi,bink,dhav,dv,flv,gxf,live_flv,lxf,matroska,mov,mpeg,mpegts,mxf,nsv,nut,nuv,ogg,rm,smk,swf,wtv,"
        + "gif,jpeg_pipe,png_pipe";

    /// <summary>The file's name for ffmpeg. The prefix keeps any path from being taken for another protocol.</summary>
    public string Url => "file:" + path;

    /// <summary>Starts ffmpeg on the file with these further arguments.</summary>
    public ChildProcess Start(params string[] arguments) => new(new ProcessStartInfo(
        program,
        [
            "-nostdin", "-loglevel", "error", "-protocol_whitelist", "file", "-format_whitelist", Demuxers, .. inputOptions,
            "-i", Url, .. arguments,
        ]));

    /// <summary>
    /// Returns the time in seconds at which a video's first audio sample is played. Returns null if the file lacks either sound
    /// or a moving picture, which cover art is not.
    /// </summary>
    public double? FindAudioStartInVideo()
    {
        // The first output fails without a picture. It also makes ffmpeg count time from the start of both tracks in MPEG files.
        using ChildProcess process = Start(
            "-map", "0:V:0", "-codec:v", "copy", "-frames:v", "1", "-f", "null", "-",
            "-map", "0:a:0", "-codec:a", "pcm_f32le", "-frames:a", "1", "-f", "framecrc", "pipe:1");
        using var listing = new StreamReader(process.Output);
        Match frame = FirstFramePattern().Match(listing.ReadToEnd());
        double Field(string name) => double.Parse(frame.Groups[name].ValueSpan, CultureInfo.InvariantCulture);
        return frame.Success ? Math.Max(0, Field("pts") * Field("numerator") / Field("denominator")) : null;
    }

    // Matches the time base in a framecrc listing, and then the first frame's line: its track, decoding time and playing time.
    [GeneratedRegex(@"#tb 0: (?<numerator>[0-9]+)/(?<denominator>[1-9][0-9]*)\s(?s:.*?)\n0, *-?[0-9]+, *(?<pts>-?[0-9]+),")]
    private static partial Regex FirstFramePattern();
}
