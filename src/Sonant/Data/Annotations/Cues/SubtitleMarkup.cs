using System.Net;
using System.Text.RegularExpressions;

namespace Sonant.Annotations;

/// <summary>The markup inside a subtitle: HTML's tags and entities, WebVTT's voices and times, and SubStation's codes.</summary>
internal static partial class SubtitleMarkup
{
    // SubRip has no escapes. This invisible character after "<" or "{" keeps a player from taking text for a tag.
    private const string WordJoiner = "\u2060";

    /// <summary>What is said in a subtitle, as a cue for each voice. Dashes that mark a new speaker are left out.</summary>
    public static IEnumerable<Cue> CuesOf(SubtitleBlock block) => SplitVoices(block)
        .Select(voice => new Cue(voice.Speaker, DialogueDashPattern().Replace(voice.Text, ""), block.Start, block.End))
        .Select(WhisperText.Clean);

    public static bool HasVoice(SubtitleBlock block) => block.Lines.Exists(VoicePattern().IsMatch);

    /// <summary>The text that a player shows for a subtitle, in a piece for each voice.</summary>
    public static IEnumerable<(string? Speaker, string Text)> SplitVoices(SubtitleBlock block)
    {
        // The pattern's one group puts each speaker's name between the pieces of text.
        string[] parts = VoicePattern().Split(string.Join('\n', block.Lines));
        for (int i = 0; i < parts.Length; i += 2)
        {
            string speaker = i > 0 ? WebUtility.HtmlDecode(parts[i - 1]).Trim() : "";
            string text = RemoveTags(parts[i]);
            if (text.Length > 0)
            {
                yield return (speaker.Length > 0 ? speaker : null, text);
            }
        }
    }

    /// <summary>The text that a player shows. A word in angle brackets that is no known tag, such as <c>unk</c>, stays.</summary>
    public static string RemoveTags(string markup)
    {
        string text = TagPattern().Replace(LineBreakPattern().Replace(markup, "\n"), "");
        text = WebUtility.HtmlDecode(text.Replace(@"\h", " ", StringComparison.Ordinal));
        text = text.Replace(WordJoiner, "", StringComparison.Ordinal);
        return string.Join('\n', text.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries));
    }

    /// <summary>Removes the times of single words, which are wrong once a subtitle has been retimed.</summary>
    public static SubtitleBlock RemoveInlineTimes(SubtitleBlock block) => block with
    {
        Lines = [.. block.Lines.Select(line => InlineTimePattern().Replace(line, "").Trim()).Where(line => line.Length > 0)],
    };

    /// <summary>
    /// Rewrites a subtitle for the other of the two formats, without its styles and its position. SubRip has no voices, so it
    /// gets the speaker's name as a label.
    /// </summary>
    public static SubtitleBlock Convert(SubtitleBlock block, bool toWebVtt)
    {
        string Label(string speaker) => toWebVtt ? $"<v {Escape(speaker, toWebVtt)}>" : $"{Escape(speaker, toWebVtt)}: ";

        IEnumerable<string> texts = SplitVoices(block)
            .Select(voice => (voice.Speaker is null ? "" : Label(voice.Speaker)) + Escape(voice.Text, toWebVtt));
        return block with { Settings = "", Lines = [.. texts] };
    }

    /// <summary>Changes plain text so that a player shows all of it, and takes none of it for a tag.</summary>
    public static string Escape(string text, bool isWebVtt) =>
        isWebVtt ? EscapeWebVtt(text) : TagOpeningPattern().Replace(text, "$0" + WordJoiner);

    private static string EscapeWebVtt(string text) => text
        .Replace("&", "&amp;", StringComparison.Ordinal)
        .Replace("<", "&lt;", StringComparison.Ordinal)
        .Replace(">", "&gt;", StringComparison.Ordinal);

    [GeneratedRegex(@"<v(?:\.[^\s<>]*)?[ \t]([^<>]*)>")]
    private static partial Regex VoicePattern();

    [GeneratedRegex(@"(?i:<br ?/?>)|\\N")]
    private static partial Regex LineBreakPattern();

    // The text of <rt> is a reading aid above its word, and is not said a second time.
    [GeneratedRegex(
        @"<rt(?:\.[^<>]*)?>[^<]*|</?(?:[ibuscv]|em|strong|font|span|lang|ruby|rt)(?:[\s.][^<>]*)?>"
        + $@"|<{ClockTime.Pattern}>|\{{(?:\\[^{{}}]*|/?[ibu]|y:[ibu]+)\}}",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex TagPattern();

    [GeneratedRegex($"<{ClockTime.Pattern}>")]
    private static partial Regex InlineTimePattern();

    // A hyphen directly before a digit is a minus sign. Broadcast captions have ">>" in place of the dash.
    [GeneratedRegex(@"^(?:[-\u2010\u2013\u2014]{1,2}(?!\d)|>{2,3}) *", RegexOptions.Multiline)]
    private static partial Regex DialogueDashPattern();

    [GeneratedRegex(@"<(?=[^<>]*>)|\{(?=\\|\w:)")]
    private static partial Regex TagOpeningPattern();
}
