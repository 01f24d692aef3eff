using System.Text;
using System.Text.RegularExpressions;
using Sonant.IO;

namespace Sonant.Cli.Output;

/// <summary>
/// Judges from its content whether a file without a <see cref="ResultStamp"/> is an earlier result of Sonant's. The file must be
/// laid out exactly as Sonant writes. If people also type that layout, it must further agree with the new result. Any doubt
/// gives false, which costs only a backup.
/// </summary>
internal sealed partial class ResultLayout
{
    // Only this many bytes at the start of each file are compared.
    private const int MaxBytes = 1 << 22;

    // Matching takes linear time, whatever the file holds.
    private const RegexOptions Linear = RegexOptions.NonBacktracking;

    private readonly string path;
    private readonly string oldText;
    private readonly string newText;
    private readonly IReadOnlySet<string> inputNames;

    private ResultLayout(string path, string newFile, IReadOnlySet<string> inputNames)
    {
        this.path = path;
        this.inputNames = inputNames;
        oldText = ReadStart(path);
        newText = ReadStart(newFile);
    }

    private string[] OldLines => field ??= LinesOf(oldText);

    // The ids, words and labels of the new result, each with and without the punctuation around it.
    private HashSet<string> NewTokens =>
        field ??= [.. TokensOf(newText).Distinct().SelectMany(token => new[] { token, WithoutPunctuation(token) })];

    /// <param name="path">The existing file.</param>
    /// <param name="newFile">The result that is about to replace it.</param>
    /// <param name="inputNames">The names of the run's input files without extensions, which are likely utterance ids.</param>
    public static bool IsEarlierResult(string path, string newFile, IReadOnlySet<string> inputNames) =>
        new ResultLayout(path, newFile, inputNames).IsEarlierResult();

    private static string ReadStart(string path)
    {
        using Stream stream = InputFile.Open(path);
        var bytes = new byte[Math.Min(stream.Length, MaxBytes)];
        stream.ReadExactly(bytes);
        string text = Encoding.UTF8.GetString(bytes);
        return stream.Length > MaxBytes ? text[..(text.LastIndexOf('\n') + 1)] : text;
    }

    private static string[] LinesOf(string text) => text.TrimEnd('\n').Split('\n');

    private static string[] TokensOf(string text) => text.Split([' ', '\t', '\n', '"'], StringSplitOptions.RemoveEmptyEntries);

    private static string WithoutPunctuation(string token) => token.Trim([.. token.Where(char.IsPunctuation).Distinct()]);

    private static string WithoutRank(string id) => RankSuffixPattern().Replace(id, "");

    private static bool RepeatsId(string[] row, string id) =>
        row is [_, var firstWord, ..] && firstWord.Equals(id, StringComparison.OrdinalIgnoreCase);

    private static bool HoldsForMost(string[] items, Func<string, bool> test) => 2 * items.Count(test) >= items.Length;

    private bool IsEarlierResult()
    {
        // Editors add carriage returns and byte order marks, use other encodings, and may leave out the last line feed.
        if (!oldText.EndsWith('\n') || oldText.AsSpan().ContainsAny('\r', '\uFEFF', '\uFFFD') || IsNamedAsReference())
        {
            return false;
        }

        if (HasCorrectedLabels())
        {
            return false;
        }

        return OwnHeaderPattern().IsMatch(oldText)
            || IsTable()
            || IsSubtitles()
            || IsCtm()
            || IsText()
            || IsLexicon()
            || IsLabels();
    }

    // The tables of Kaldi and LibriSpeech, and the references for scoring, have the layout of results.
    private bool IsNamedAsReference() =>
        ReferenceNamePattern().IsMatch(Path.GetFileName(path))
        || (!Path.HasExtension(path) && File.Exists(Path.Join(Path.GetDirectoryName(path), "wav.scp")));

    // Other options move times and confidences. Where a few labels differ and not one number does, a person changed them.
    private bool HasCorrectedLabels()
    {
        static string[] NumbersOf(string line) => [.. DecimalPattern().Matches(line).Select(number => number.Value)];

        string[] newLines = LinesOf(newText);
        (string Old, string New)[] changed = [.. OldLines.Zip(newLines).Where(pair => pair.First != pair.Second)];
        return OldLines.Length == newLines.Length
            && changed.Length > 0
            && 2 * changed.Length <= newLines.Length
            && changed.All(pair => NumbersOf(pair.Old) is [_, ..] numbers && numbers.SequenceEqual(NumbersOf(pair.New)));
    }

    private bool IsTable()
    {
        string header = OldLines[0];
        int tabCount = header.AsSpan().Count('\t');
        if (OldLines.Any(line => line.AsSpan().Count('\t') != tabCount))
        {
            return false;
        }

        string[] rows = OldLines[1..];
        return header switch
        {
            "utterance\tspeaker\ttier\tstart\tend\tlabel\tconfidence" => HasKnownIds(rows),

            // Raters give whole numbers to words, and Sonant always writes a decimal point.
            "utterance\tword_index\tword\tword_accuracy\tphones\tphone_accuracies" =>
                HasKnownIds(rows) && rows.All(row => row.Split('\t')[3].Contains('.')),
            _ => NumberTableHeaderPattern().IsMatch(header) && rows.All(row => NumberRowPattern().IsMatch(row)),
        };
    }

    private bool IsSubtitles()
    {
        const string WebVttHeader = "WEBVTT\n\n";
        bool isWebVtt = oldText.StartsWith(WebVttHeader, StringComparison.Ordinal);
        string[] cues = oldText[(isWebVtt ? WebVttHeader.Length : 0)..].Split("\n\n", StringSplitOptions.RemoveEmptyEntries);
        if (!oldText.EndsWith("\n\n", StringComparison.Ordinal) || !cues.All(cue => CuePattern().IsMatch(cue)))
        {
            return false;
        }

        // Only Sonant gives WebVTT cues the identifiers NUMBER/UTTERANCE.
        string[][] parts = Array.ConvertAll(cues, cue => cue.Split('\n', 3));
        string[] words = [.. parts.SelectMany(cue => TokensOf(cue[2]))];
        return isWebVtt
            ? parts.All(cue => cue[0].Contains('/')) && !LooksTyped(words)
            : !parts.All(cue => RoundTimesPattern().IsMatch(cue[1])) && !LooksTyped(words) && ResemblesNewResult(words);
    }

    private bool IsCtm() =>
        OldLines.All(line => CtmLinePattern().IsMatch(line))
        && HasKnownIds(OldLines)
        && !LooksTyped(OldLines.Select(line => line.Split(' ')[4]));

    private bool IsText()
    {
        string[][] rows = Array.ConvertAll(OldLines, line => line.Split(' '));
        string[] words = [.. rows.SelectMany(row => row.Skip(1))];
        bool isLaidOut = !oldText.Contains('\t') && rows.All(row => !row.Contains(""));
        if (!isLaidOut || rows.DistinctBy(row => row[0]).Count() < rows.Length || !HasKnownIds(OldLines) || LooksTyped(words))
        {
            return false;
        }

        // The transcript of hello.wav may well be "hello world", whose first word is no id.
        string id = rows[0][0];
        if (rows.Length > 1 || !id.All(char.IsLetter))
        {
            return true;
        }

        bool lacksId = RepeatsId(LinesOf(newText)[0].Split(' '), id) && !RepeatsId(rows[0], id);
        return words.Length > 0 && ResemblesNewResult(words) && !lacksId;
    }

    // A corrected pronunciation shows as a difference in a word's first entry. Other options only add or remove variants.
    private bool IsLexicon()
    {
        static IEnumerable<(string Word, string Phones)> FirstEntries(string[] lines) => lines
            .Select(line => line.Split('\t'))
            .Select(cells => (Word: cells[0], Phones: cells[^1]))
            .DistinctBy(entry => entry.Word);

        bool isLaidOut = OldLines.All(line => LexiconLinePattern().IsMatch(line));
        bool hasTypedVariants = OldLines.All(line => line.AsSpan().Count('\t') == 1)
            && FirstEntries(OldLines).Count() < OldLines.Length
            && OldLines.Except(LinesOf(newText)).Any();
        return isLaidOut && !hasTypedVariants && !FirstEntries(OldLines).Except(FirstEntries(LinesOf(newText))).Any();
    }

    // A classifier's labels, one for each of the same vectors. The new result may be a table of probabilities.
    private bool IsLabels()
    {
        string[] newLines = LinesOf(newText);
        bool isTable = newText.StartsWith("label\t", StringComparison.Ordinal);
        HashSet<string> labels = isTable ? [.. newLines[0].Split('\t')] : [.. newLines];
        bool isNewLabels = isTable || !newText.AsSpan().ContainsAny(' ', '\t');
        return isNewLabels && OldLines.Length == newLines.Length - (isTable ? 1 : 0) && HoldsForMost(OldLines, labels.Contains);
    }

    // Whether the lines' first fields are this run's utterances. Either run may have had more of them, or n-best lists.
    private bool HasKnownIds(string[] lines)
    {
        static string[] IdsOf(string[] lines) => [.. lines.Select(line => line.Split([' ', '\t'], 2)[0]).Distinct()];

        string[] newIds = IdsOf(LinesOf(newText));
        string[] oldIds = IdsOf(lines);
        HashSet<string> known = [.. newIds, .. newIds.Select(WithoutRank)];
        bool IsKnown(string id) => known.Contains(id) || inputNames.Contains(id);

        int knownCount = oldIds.Count(id => IsKnown(id) || IsKnown(WithoutRank(id)));
        return oldIds.Length == 0 || (knownCount > 0 && 2 * knownCount >= Math.Min(oldIds.Length, newIds.Length));
    }

    // Capitals and punctuation are a person's, unless the new result has them too, as it does with some lexicons.
    private bool LooksTyped(IEnumerable<string> words) =>
        words.Any(word => TypedWordPattern().IsMatch(word) && !NewTokens.Contains(word));

    private bool ResemblesNewResult(string[] words) =>
        HoldsForMost(words, NewTokens.ToHashSet(StringComparer.OrdinalIgnoreCase).Contains)
        || (words.Length > 1 && words.All(word => PhonePattern().IsMatch(word)));

    // Sonant's JSON documents and lattices.
    [GeneratedRegex("""\A(\{\n  "version": 1,\n  "utterances": \[|VERSION=1\.0\nUTTERANCE=.*\n(#.*\n)?lmscale=.* prscale=1\n)""")]
    private static partial Regex OwnHeaderPattern();

    // The headers of features, search hits, class probabilities, and the traces of train and discover.
    [GeneratedRegex(@"\A(utterance\ttime\t|query\tutterance\tscore\tstart\tend$|label\t|pass\tstage\tmeasure\t|sweep\tunits\t)")]
    private static partial Regex NumberTableHeaderPattern();

    [GeneratedRegex(@"\t(-?[0-9][-+.0-9E]*|NaN|-?Infinity)\z", Linear)]
    private static partial Regex NumberRowPattern();

    [GeneratedRegex(@"\A[0-9]+(/\S+)?\n[0-9:]{8,}[,.][0-9]{3} --> [0-9:]{8,}[,.][0-9]{3}\n.+(\n.+)?\z", Linear)]
    private static partial Regex CuePattern();

    [GeneratedRegex(@"[05]00 --> .*[05]00\z", Linear)]
    private static partial Regex RoundTimesPattern();

    [GeneratedRegex(@"\A\S+ 1 [0-9]+(\.[0-9]*[1-9])? [0-9]+(\.[0-9]*[1-9])? \S+( [-.0-9]+)?\z", Linear)]
    private static partial Regex CtmLinePattern();

    [GeneratedRegex(@"\A[^\t]+\t([01]\.[0-9]{4}\t)?[^\t]+\z", Linear)]
    private static partial Regex LexiconLinePattern();

    [GeneratedRegex(@"\A\p{Lu}\p{Ll}|\p{L}{2}[.,;!?…]\z|[。、，！？]")]
    private static partial Regex TypedWordPattern();

    // A phone of ARPAbet, a pause, or a discovered unit.
    [GeneratedRegex(@"\A([A-Z]{1,2}[0-2]?|sil|spn|[a-z][0-9]+)\z")]
    private static partial Regex PhonePattern();

    [GeneratedRegex(@"[0-9]\.[0-9]+")]
    private static partial Regex DecimalPattern();

    [GeneratedRegex(@"-[0-9]{1,5}\z")]
    private static partial Regex RankSuffixPattern();

    [GeneratedRegex(@"(?<![a-z])(refs?|references?|gold|truth|manual|corrected)(?![a-z])|\.trans\.txt$", RegexOptions.IgnoreCase)]
    private static partial Regex ReferenceNamePattern();
}
