using System.Collections.Frozen;
using System.Text.RegularExpressions;

namespace Sonant.Text;

/// <summary>
/// Puts notes of sounds and of unclear speech, such as <c>(laughs)</c>, in square brackets, where they are aligned as filler.
/// Other parentheses are read aloud.
/// </summary>
internal static partial class SoundNotes
{
    // A note may have one word that is in none of the lists, as in "Ann laughs", if it is no longer than the first limit.
    private const int MaxWordsWithOther = 3, MaxWords = 10;

    private static readonly FrozenSet<string> Sounds = SetOf(
        "laugh laughs laughing laughter chuckle chuckles chuckling giggle giggles giggling cough coughs coughing sneeze sneezes",
        "sigh sighs sighing sniff sniffs sniffles sob sobs sobbing cries crying gasp gasps groan groans grunts yawns hums scoffs",
        "inhales exhales breath breathes throat whispers whispering mumbles mumbling shouts shouting screams screaming whistles",
        "applause applauds clapping claps cheers cheering rings ringing beep beeps beeping buzzes knocks knocking slams barks",
        "barking rustling pause pauses silence inaudible unintelligible indistinct indiscernible incomprehensible unclear",
        "crosstalk overlap overlapping interruption chatter nods affirmative",
        "lacht lachen gelächter hustet husten seufzt räuspert räuspern unv unverständlich rire rires rit toux soupir",
        "incompréhensible risa risas ríe pausa aplausos ininteligible risos inaudível risata ride 笑 笑い 笑声 смех неразборчиво");

    // In the middle of a sentence of prose, these may be spoken: "his one interest (music) was costly".
    private static readonly FrozenSet<string> SoundsOrTopics = SetOf("music noise noises static singing musik musique música");

    private static readonly FrozenSet<string> Modifiers = SetOf(
        "both all everyone audience long short brief loud loudly soft softly quietly nervously deep background in and clears",
        "clearing phone door dog plays playing continues speech words word talking voices s sec secs seconds second sich beide");

    // These show that a parenthesis is a part of the sentence: "(no laughing)", "(I cough)".
    private static readonly FrozenSet<string> SentenceWords = SetOf(
        "i we you it is was are were not no or but with without for of to the a an like especially including mostly still yet");

    /// <summary>Rewrites the notes in a line.</summary>
    /// <param name="speech">The line without its heading.</param>
    /// <param name="isMarkedUp">Whether the transcript has labels, stamps or cues, and so is not plain prose.</param>
    /// <param name="report">Counts the notes.</param>
    public static string Rewrite(string speech, bool isMarkedUp, MarkupReport report)
    {
        if (!speech.AsSpan().ContainsAny("([*（"))
        {
            return speech;
        }

        return NotePattern().Replace(speech, note =>
        {
            string? rewritten = RewriteNote(note, speech, isMarkedUp);
            report.NoteCount += rewritten is null ? 0 : 1;
            return rewritten ?? note.Value;
        });
    }

    /// <summary>Whether any word of a text is the name of a sound.</summary>
    public static bool MentionsSound(string text) =>
        text.Split(' ').Any(word => Sounds.Contains(word) || SoundsOrTopics.Contains(word));

    // Returns null if the text stays as it is.
    private static string? RewriteNote(Match note, string speech, bool isMarkedUp)
    {
        string typed = note.Groups["content"].Value;
        string content = TimePattern().Replace(typed, "").Trim(' ', ',', '.', ';', '?', '@', '-');
        string[] words = [.. WordPattern().Matches(content).Select(word => word.Value)];
        string bracketed = $"[{string.Join(' ', words)}]";
        if (note.Value[0] == '[')
        {
            return words.Length > 0 && TimePattern().IsMatch(typed) ? bracketed : null;
        }

        if (isMarkedUp && SilentMarkPattern().IsMatch(note.Value))
        {
            return "";
        }

        ReadOnlySpan<char> before = speech.AsSpan(0, note.Index).TrimEnd();
        bool isInProse = !isMarkedUp && before.Length > 0 && char.IsLetter(before[^1]);
        bool standsOut = (note.Length == speech.Length && content == typed) || (content.Length > 1 && !content.Any(char.IsLower));
        bool isNote = note.Value.StartsWith("((", StringComparison.Ordinal)
            || (isMarkedUp && note.Value[0] == '(' && standsOut && (words.Length > 1 || note.Length == speech.Length))
            || NamesSound(words, isInProse);
        if (!isNote || words.Length is 0 or > MaxWords)
        {
            return null;
        }

        // A note that touches a word is set apart, so that the word is still found.
        int end = note.Index + note.Length;
        string spaceBefore = note.Index > 0 && !char.IsWhiteSpace(speech[note.Index - 1]) ? " " : "";
        string spaceAfter = end < speech.Length && char.IsLetterOrDigit(speech[end]) ? " " : "";
        return spaceBefore + bracketed + spaceAfter;
    }

    private static bool NamesSound(string[] words, bool isInProse)
    {
        bool IsSound(string word) => Sounds.Contains(word) || (SoundsOrTopics.Contains(word) && !isInProse);
        string[] others = [.. words.Where(word => !IsSound(word) && !Modifiers.Contains(word))];
        bool isBackground = words.Contains("background", StringComparer.OrdinalIgnoreCase) && others.Length < MaxWordsWithOther;
        return (words.Any(IsSound) || (isBackground && words.Any(SoundsOrTopics.Contains)))
            && (others.Length == 0 || isBackground
                || (words.Length <= MaxWordsWithOther && !others.Any(SentenceWords.Contains) && words[0] is not ("and" or "in")));
    }

    private static FrozenSet<string> SetOf(params string[] lines) =>
        lines.SelectMany(line => line.Split(' ')).ToFrozenSet(StringComparer.OrdinalIgnoreCase);

    // Conversation analysts put their comments in double parentheses.
    [GeneratedRegex(
        @"\(\((?<content>[^()]{1,80})\)\)|[(（](?<content>[^()（）]{1,80})[)）]|\[(?<content>[^\[\]]{1,80})\]"
        + @"|\*(?<content>\p{L}[^*]{0,40})\*")]
    private static partial Regex NotePattern();

    // Matches the length of a pause in seconds, or the typist's remark on a spelling.
    [GeneratedRegex(@"^\(([0-9]{0,2}\.[0-9]|[0-9]|sic|ph|phonetic|sp\??)\)$", RegexOptions.ExplicitCapture)]
    private static partial Regex SilentMarkPattern();

    [GeneratedRegex($"(?:at )?{TimeStamps.Bare}")]
    private static partial Regex TimePattern();

    [GeneratedRegex(@"\p{L}[\p{L}\p{M}'’]*")]
    private static partial Regex WordPattern();
}
