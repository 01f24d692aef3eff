using System.Text.RegularExpressions;

namespace Sonant.Annotations;

/// <summary>The marks that Whisper and its relatives put into a segment's text, in whichever format they write it.</summary>
internal static partial class WhisperText
{
    /// <summary>Removes the decoder's tokens and a terminal's colours, and takes the speaker from a leading label.</summary>
    public static Cue Clean(Cue cue)
    {
        string text = TokenPattern().Replace(cue.Text, "").Trim();
        Match label = SpeakerPattern().Match(text);
        string? speaker = label.Groups["name"].Success ? label.Groups["name"].Value : null;
        return cue with { Speaker = cue.Speaker ?? speaker, Text = text[label.Length..] };
    }

    [GeneratedRegex(@"\[(?:BLANK_AUDIO|SPEAKER_TURN|_[A-Z]+_\d*)\]|<\|[\w.]*\|>|\e\[[\d;]*m")]
    private static partial Regex TokenPattern();

    // WhisperX writes "[SPEAKER_00]:". whisper.cpp writes "(speaker 0)", with a question mark if it cannot tell.
    [GeneratedRegex(@"^(?:\[(?<name>SPEAKER_\d+)\]:?|\((?:(?<name>speaker \d+)|speaker \?)\))\s*")]
    private static partial Regex SpeakerPattern();
}
