using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Sonant.Annotations;

/// <summary>
/// Reduces a main tier of CHAT to what was spoken. Retraced words, fillers and fragments stay. Replacements, omitted words and
/// sounds, events and codes go.
/// </summary>
internal static partial class ChatMarkup
{
    /// <summary>The tier's text. It is cut where another speaker puts in a word, as in <c>&amp;*MOT:mhm</c>.</summary>
    public static IEnumerable<(string Speaker, string Text)> SpokenParts(string speaker, string tier)
    {
        string text = RepetitionPattern().Replace(tier, WriteOutRepetition);
        List<(string Speaker, StringBuilder Text)> parts = [];
        foreach (string token in AnnotationFields.SplitWords(CodePattern().Replace(text, " ")))
        {
            Match interposed = InterposedPattern().Match(token);
            string wordSpeaker = interposed.Success ? interposed.Groups["speaker"].Value : speaker;
            string word = SpokenForm(token[interposed.Length..]);
            if (word.All(IsPunctuation))
            {
                parts.LastOrDefault().Text?.Append(word);
            }
            else if (parts.Count > 0 && parts[^1].Speaker == wordSpeaker)
            {
                parts[^1].Text.Append(' ').Append(word);
            }
            else
            {
                parts.Add((wordSpeaker, new StringBuilder(word)));
            }
        }

        return parts.Select(part => (part.Speaker, part.Text.ToString()));
    }

    private static bool IsPunctuation(char character) => character is '.' or ',' or '?' or '!' or ';' or '。';

    private static string WriteOutRepetition(Match repetition)
    {
        int count = int.Parse(repetition.Groups["count"].ValueSpan, CultureInfo.InvariantCulture);
        return string.Join(' ', Enumerable.Repeat(repetition.Groups["words"].Value, count));
    }

    // Gives a word, a mark of punctuation, or nothing.
    private static string SpokenForm(string token)
    {
        string marked = ProsodyPattern().Replace(token, "");
        string word = marked.TrimEnd('.', ',', '?', '!');
        string punctuation = marked[word.Length..];
        return word switch
        {
            "xxx" or "yyy" or "xx" or "yy" => Cue.Unintelligible + punctuation,
            "‡" or "„" => ",",

            // Terminators such as "+..." and "+/?" end in their punctuation. "+," only links an utterance to an earlier one.
            ['+', ..] => punctuation.TrimEnd(','),
            _ when UnspokenPattern().IsMatch(word) => punctuation,
            _ => WordMarkupPattern().Replace(word, "").Replace('+', ' ').Replace('_', ' ').Trim() + punctuation,
        };
    }

    // Matches "no [x 3]" and "<no way> [x 2]".
    [GeneratedRegex(@"(?:<(?<words>[^<>]*)>|(?<![^\s<])(?<words>[^\s<>\[\]]+)) *\[x (?<count>[1-9][0-9]?)\]")]
    private static partial Regex RepetitionPattern();

    // Matches a code in square brackets, the angle brackets of its scope, a pause such as (.) or (1.5), and a link to a picture.
    [GeneratedRegex(@"\[[^\[\]]*\]|[<>]|\([\d:.]+\)|\x15[^\x15]*\x15")]
    private static partial Regex CodePattern();

    [GeneratedRegex(@"^&\*(?<speaker>[^\s:]+):")]
    private static partial Regex InterposedPattern();

    // Matches a stuttered sound between ↫ signs, and the signs of conversation analysis for overlap, pitch, tempo and voice.
    [GeneratedRegex(@"↫[^↫]*↫|[⌈⌉⌊⌋][0-9]?|[↑↓⇗↗→↘⇘∞≈≋≡≠∙∆∇°◉▁▔☺♋⁎⁇∬∮§ˈˌ‹›〔〕\x01-\x1F]")]
    private static partial Regex ProsodyPattern();

    // Matches an event (&=laughs), the edge of a long one (&{l=laughs), an omitted word (0is), untranscribed speech (www), and
    // the pause (#) and tone marks (-') of old files.
    [GeneratedRegex(@"^(?:&[={}]|0(?![0-9])|www$|#|-\W*$)")]
    private static partial Regex UnspokenPattern();

    // Matches the prefix of a filler, fragment or nonword (&-um, &+fr, &~gaga), omitted sounds as in (be)cause, a suffix such as
    // @l or $n, and the signs for lengthening, a pause within the word and a clitic.
    [GeneratedRegex(@"^&[-+~]?|\([^()]*\)|[@$].*|[:^~]")]
    private static partial Regex WordMarkupPattern();
}
