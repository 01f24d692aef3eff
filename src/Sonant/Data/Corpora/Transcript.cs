using System.Globalization;
using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>
/// The text of an utterance, or the reason that there is none. The default value, with neither, means that no transcript was
/// looked for.
/// </summary>
internal readonly record struct Transcript(string? Text, Problem? Problem)
{
    // Ten hours of speech are under a megabyte of text.
    private const int MaxCharacters = 16_000_000;

    /// <summary>The file that the transcript is from, if one was found.</summary>
    public string? FilePath { get; init; }

    public static Transcript FromText(string text) => new(text, null);

    public static Transcript Missing(Problem problem) => new(null, problem);

    /// <summary>Reads the <c>.lab</c> file beside a recording, or else its <c>.txt</c> file.</summary>
    public static Transcript ReadBesideAudio(CorpusFolder folder, string stem, string audioPath)
    {
        if ((folder.FindFile(stem, ".lab") ?? folder.FindFile(stem, ".txt")) is { } path)
        {
            return Read(path) with { FilePath = path };
        }

        string pathStem = Path.Join(folder.DisplayPath, stem);
        string fix = $"write what is said in {pathStem}.lab, or in a .txt or .TextGrid file of that name";
        return Missing(new Problem(audioPath, "the recording has no transcript", fix));
    }

    /// <summary>Reads a file that holds one transcript. Blank lines are dropped, and the others are trimmed.</summary>
    public static Transcript Read(string path)
    {
        List<TextLine> lines = [];
        try
        {
            long characters = 0;
            foreach (TextLine line in TextFile.ReadLines(path))
            {
                lines.Add(line);
                characters += line.Text.Length + 1;
                if (characters > MaxCharacters)
                {
                    return Missing(new Problem(path, "the transcript has over 16 million characters", "check that it is one"));
                }
            }
        }
        catch (InputException error)
        {
            return Missing(error.Problem);
        }

        if (lines.Count == 0)
        {
            return Missing(new Problem(path, "the transcript is empty", "write what is said in it"));
        }

        if (IsLabelFile(lines))
        {
            return Missing(new Problem(path, "this is a list of timed labels, not a transcript", "keep only the words"));
        }

        return FromText(string.Join('\n', lines.Select(line => line.Text)));
    }

    /// <summary>A copy of the utterance with this text, or with the reason that there is none.</summary>
    public Utterance AttachTo(Utterance utterance) =>
        utterance with { Text = Text, TranscriptProblem = Problem, TranscriptFile = FilePath };

    // HTK, Festival and Audacity write two numbers and a label to a line, and use the same extensions as transcripts do.
    // Festival's files also have a line with only "#".
    private static bool IsLabelFile(List<TextLine> lines) =>
        lines.Count > 1 && lines.All(line => line.Text == "#" || IsTimedLabel(line));

    private static bool IsTimedLabel(TextLine line) =>
        line.SplitFields() is [var first, var second, var label, ..] && IsNumber(first) && IsNumber(second) && !IsNumber(label);

    private static bool IsNumber(string text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value);
}
