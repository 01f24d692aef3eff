using System.Text;
using System.Text.RegularExpressions;

namespace Sonant.Text;

/// <summary>
/// Decides which of the possible labels in a transcript name speakers. A sentence too can begin with a word and a colon, so a
/// label is judged by the other labels of the same form.
/// </summary>
internal static partial class SpeakerLabels
{
    // Names without a colon or a stamp count only if they are on at least one line in this many.
    private const int MaxLinesPerLoneName = 5;

    // If more than this share of the lines of subtitles have a label, a name counts even if it occurs only once.
    private const double MinLabelledShare = 0.75;

    private const RegexOptions Options = RegexOptions.ExplicitCapture | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    /// <summary>Returns the lines of a transcript, with every label that is not a speaker's given back to the speech.</summary>
    /// <param name="lines">The lines from the first that may be spoken, so without any header.</param>
    public static TypedLine[] Confirm(TypedLine[] lines)
    {
        Dictionary<string, int> counts = CountNames(lines);
        lines = Keep(lines, label => !SpokenLeadInPattern().IsMatch(label.Name));
        lines = WithoutLongVowels(lines, counts);
        lines = WithoutLabelsAfterHeadings(lines, counts);
        Func<SpeakerLabel, bool> isColonLabel = TestOfColonLabels(lines, counts);
        Func<SpeakerLabel, bool> isLoneLabel = TestOfLoneLabels(lines, counts);
        bool areStampedLabels = AreStampedLabels(lines);
        bool areBracketOrDashLabels = AreBracketOrDashLabels(lines, counts);
        bool isExamination = counts.ContainsKey("Q") && counts.ContainsKey("A");
        return Keep(lines, label => label.Form switch
        {
            LabelForm.Colon => isColonLabel(label),
            LabelForm.Stamp => areStampedLabels || IsRole(label.Name),
            LabelForm.BracketOrDash => IsRole(label.Name) || (areBracketOrDashLabels && MayBePerson(label.Name)),
            LabelForm.Alone => isLoneLabel(label),
            _ => isExamination,
        });
    }

    /// <summary>As <see cref="Confirm"/>, for the lines of subtitles. These may name a speaker only once, in capitals.</summary>
    public static TypedLine[] ConfirmInCues(TypedLine[] lines)
    {
        Dictionary<string, int> counts = CountNames(lines);
        lines = Keep(lines, label => !SpokenLeadInPattern().IsMatch(label.Name));
        lines = WithoutLongVowels(lines, counts);
        bool areMostLabelled = lines.Length > 1 && lines.Count(line => line.Label is not null) > lines.Length * MinLabelledShare;
        return Keep(lines, label =>
            IsEvident(label.Name, counts) || (areMostLabelled && (IsCapitalized(label.Name) || counts[label.Name] > 1)));
    }

    /// <summary>Whether confirmed labels are so plainly those of a dialogue that the lines before them are a title.</summary>
    public static bool AreDialogue(TypedLine[] lines)
    {
        Dictionary<string, int> counts = CountNames(lines);
        int labelCount = counts.Values.Sum();
        return labelCount == 1
            ? counts.Keys.Any(IsRole)
            : labelCount * 2 >= lines.Length || counts.Keys.Any(name => IsEvident(name, counts));
    }

    /// <summary>Whether a name is a role, such as "Speaker 2" or "Interviewer", which is a label even on its own.</summary>
    public static bool IsRole(string name) => RolePattern().IsMatch(name);

    private static TypedLine[] Keep(TypedLine[] lines, Func<SpeakerLabel, bool> isSpeaker) =>
    [
        .. lines.Select(line => line.Label is { } label && isSpeaker(label) ? line : line.WithoutLabel()),
    ];

    private static Dictionary<string, int> CountNames(TypedLine[] lines) =>
        lines.Select(line => line.Label).OfType<SpeakerLabel>().CountBy(label => label.Name).ToDictionary();

    private static bool IsEvident(string name, Dictionary<string, int> counts) =>
        IsRole(name) || (IsCapitalized(name) && (IsInCapitals(name) || counts[name] > 1));

    // Where colons mark long vowels inside words, one may also end the first word of a sentence that goes on in lower case.
    private static TypedLine[] WithoutLongVowels(TypedLine[] lines, Dictionary<string, int> counts)
    {
        bool EndsInLongVowel(TypedLine line) =>
            line is { Label: { Form: LabelForm.Colon, Name: var name }, Speech: [var next, ..] } && char.IsLower(next)
            && !(IsEvident(name, counts) && (counts[name] > 1 || Ascii.IsValid(name)));

        return lines.Any(EndsInLongVowel) && lines.Sum(line => InnerColonPattern().Count(line.Speech)) >= counts.Values.Sum()
            ? [.. lines.Select(line => EndsInLongVowel(line) ? line.WithoutLabel() : line)]
            : lines;
    }

    // The line after a name that stands on its own line is that speaker's first words, whatever they look like.
    private static TypedLine[] WithoutLabelsAfterHeadings(TypedLine[] lines, Dictionary<string, int> counts)
    {
        TypedLine[] result = [.. lines];
        for (int i = 1; i < lines.Length; i++)
        {
            if (result[i - 1] is { Label: { } heading, Speech: "" } && lines[i] is { Label: { } label, Stamp: null }
                && !IsRole(label.Name) && IsCapitalized(heading.Name) && heading.Form != LabelForm.BracketOrDash
                && (label.Form == LabelForm.Alone || (heading.Form != LabelForm.Alone && counts[label.Name] == 1)))
            {
                result[i] = lines[i].WithoutLabel();
            }
        }

        return result;
    }

    private static Func<SpeakerLabel, bool> TestOfColonLabels(TypedLine[] lines, Dictionary<string, int> counts)
    {
        string[] names = NamesAt(lines, IndicesOf(lines, LabelForm.Colon));

        // Names in lower case count only if every line has a label.
        if (names.Length > 1 && names.Length == lines.Length)
        {
            bool isDialogue = names.Distinct().Count() > 1 && names.Any(name => counts[name] > 1);
            if (lines.All(line => line.Stamp is not null) || (isDialogue && names.All(name => !name.Contains(' '))))
            {
                return _ => true;
            }
        }

        TypedLine? first = lines.FirstOrDefault(line => line.Label is not null || line.Speech.Length > 0);
        bool startsWithLabel = first?.Label is { Form: LabelForm.Colon } && IsCapitalized(first.Label.Name);
        if (startsWithLabel && (names.Count(IsCapitalized) > 1 || first!.Stamp is not null || SetsNameApart(first)))
        {
            return label => IsCapitalized(label.Name) || IsRole(label.Name);
        }

        // After words without a label, only an exchange between two evident speakers counts.
        string[] evident = [.. names.Where(name => IsEvident(name, counts))];
        bool isExchange = evident.Distinct().Count() > 1 && evident.Any(name => counts[name] > 1);
        return label => IsRole(label.Name) || (isExchange && IsEvident(label.Name, counts));
    }

    // A name in capitals before a sentence in ordinary case is a label even on its own.
    private static bool SetsNameApart(TypedLine line) =>
        IsInCapitals(line.Label!.Name) && line.Speech is [var first, ..] && char.IsUpper(first) && line.Speech.Any(char.IsLower);

    // Brackets may also hold a note, and a dash may follow the headword of a glossary.
    private static bool AreBracketOrDashLabels(TypedLine[] lines, Dictionary<string, int> counts)
    {
        int[] headings = [.. IndicesOf(lines, LabelForm.BracketOrDash).Where(i => MayBePerson(lines[i].Label!.Name))];
        string[] names = NamesAt(lines, headings);
        return headings is [0, ..] && names.Distinct().Count() > 1
            && headings.Count(i => lines[i].Speech is [var first, ..] && char.IsUpper(first)) * 2 > headings.Length
            && (headings.Length == lines.Length || names.Distinct().Count(name => counts[name] > 1) > 1);
    }

    private static bool MayBePerson(string name) => IsCapitalized(name) && !SoundNotes.MentionsSound(name);

    // A stamp may also follow the first word of a sentence, or a short sentence. Names head the transcript and precede speech.
    private static bool AreStampedLabels(TypedLine[] lines)
    {
        int[] headings = IndicesOf(lines, LabelForm.Stamp);
        int withSpeech = headings.Count(i => lines[i].Speech.Length > 0 || IsPlainSpeech(lines, i + 1));
        return headings is [0, ..] && withSpeech * 2 > headings.Length && (headings.Length > 1 || lines[0].Speech.Length == 0);
    }

    // A name alone on its line may be a heading, a refrain or an item of a word list.
    private static Func<SpeakerLabel, bool> TestOfLoneLabels(TypedLine[] lines, Dictionary<string, int> counts)
    {
        int[] headings = [.. IndicesOf(lines, LabelForm.Alone).Where(i => i + 1 < lines.Length)];
        int beforeSentence = headings.Count(i => lines[i + 1].Label is null && !LooksLikeName(lines[i + 1].Speech));
        if (beforeSentence * 2 <= headings.Length)
        {
            return _ => false;
        }

        int[] stamped = [.. headings.Where(i => SharesHeadingWithStamp(lines, i))];
        if (stamped.Length > 1 && stamped.Length * 2 > lines.Count(line => line.Stamp is not null))
        {
            HashSet<string> stampedNames = [.. NamesAt(lines, stamped)];
            return label => stampedNames.Contains(label.Name);
        }

        string[] recurring = [.. NamesAt(lines, headings).Where(name => IsCapitalized(name) && counts[name] > 1)];
        bool isScript = headings[0] == 0 && recurring.Distinct().Count() > 1
            && recurring.Length * MaxLinesPerLoneName >= lines.Length;
        bool hasRole = NamesAt(lines, headings).Any(name => IsCapitalized(name) && IsRole(name));
        return label => (isScript || hasRole) && IsCapitalized(label.Name) && IsEvident(label.Name, counts);
    }

    // Whether a name has a stamp on its own line, the line before or the line after, and then speech.
    private static bool SharesHeadingWithStamp(TypedLine[] lines, int index)
    {
        bool IsOnlyStamp(int i) => i >= 0 && lines[i] is { Stamp: not null, Label: null, Speech: "" };
        return lines[index].Stamp is not null || IsOnlyStamp(index - 1)
            ? IsPlainSpeech(lines, index + 1)
            : IsCapitalized(lines[index].Label!.Name) && IsOnlyStamp(index + 1) && IsPlainSpeech(lines, index + 2);
    }

    private static int[] IndicesOf(TypedLine[] lines, LabelForm form) =>
        [.. Enumerable.Range(0, lines.Length).Where(i => lines[i].Label?.Form == form)];

    private static string[] NamesAt(TypedLine[] lines, IEnumerable<int> indices) =>
        [.. indices.Select(i => lines[i].Label!.Name)];

    private static bool IsPlainSpeech(TypedLine[] lines, int index) => index < lines.Length && !lines[index].HasHeading;

    private static bool LooksLikeName(string speech) => speech.Length > 0 && speech.All(char.IsLetter);

    private static bool IsCapitalized(string name) => !char.IsLower(name[0]);

    private static bool IsInCapitals(string name) => char.IsUpper(name[0]) && !name.Any(char.IsLower);

    [GeneratedRegex(
        @"^((unknown|unidentified|male|female) )?(speaker|spk|interviewer|interviewee|respondent|participant|moderator"
        + @"|facilitator|sprecher(in)?|locuteur|hablante)([ _#-]{0,2}\d{1,3}|[ _][a-z])?$",
        Options)]
    private static partial Regex RolePattern();

    // Matches words that introduce a sentence or a section, and are read aloud.
    [GeneratedRegex(
        @"^(note|warning|caution|example|tip|remember|first|second|third|finally|p\.?s\.?"
        + @"|(chapter|part|book|step|rule|section|lesson|day|number|psalm|act|scene)( \w+)?)$",
        Options)]
    private static partial Regex SpokenLeadInPattern();

    [GeneratedRegex(@"(?<=[\p{L}\p{M}]):\p{Ll}")]
    private static partial Regex InnerColonPattern();
}
