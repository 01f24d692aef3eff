using System.Globalization;
using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>The text of an utterance, or the reason that there is none.</summary>
internal readonly record struct Transcript(string? Text, Problem? Problem)
{
    // Ten hours of speech are under a megabyte of text.
    private const int MaxCharacters = 16_000_000;

    /// <summary>The file that it is from, if one was found.</summary>
    public string? File { get; init; }

    public static Transcript Of(string text) => new(text, null);

    public static Transcript Lacking(Problem problem) => new(null, problem);

    /// <summary>The <c>.lab</c> file beside a recording, or else its <c>.txt</c> file.</summary>
    public static Transcript Beside(Folder folder, string stem, string audioPath)
    {
        if ((folder.Find(stem, ".lab") ?? folder.Find(stem, ".txt")) is { } path)
        {
            return Read(path) with { File = path };
        }

        string fix = $"write what is said in {Path.Join(folder.Location, stem)}.lab, or in a .txt or .TextGrid file of that name";
        return Lacking(new Problem(audioPath, "the recording has no transcript", fix));
    }

    /// <summary>A file that holds one transcript, without its blank lines and the white space around the others.</summary>
    public static Transcript Read(string path)
    {
        List<TextLine> lines = [];
        try
        {
            long characters = 0;
            foreach (TextLine line in TextFile.ReadLines(path))
            {
                lines.Add(line);
                if ((characters += line.Text.Length + 1) > MaxCharacters)
                {
                    return Lacking(new Problem(path, "the transcript has over 16 million characters", "check that it is one"));
                }
            }
        }
        catch (InputException error)
        {
            return Lacking(error.Problem);
        }

        return lines switch
        {
            [] => Lacking(new Problem(path, "the transcript is empty", "write what is said in it")),
            [_, _, ..] when lines.All(line => line.Text == "#" || IsTimedLabel(line)) =>
                Lacking(new Problem(path, "this is a list of timed labels, not a transcript", "keep only the words")),
            _ => Of(string.Join('\n', lines.Select(line => line.Text))),
        };
    }

    public Utterance AddTo(Utterance utterance) =>
        utterance with { Text = Text, TranscriptProblem = Problem, TranscriptFile = File };

    // HTK, Festival and Audacity write two numbers and a label to a line, and use the same extensions as transcripts do.
    private static bool IsTimedLabel(TextLine line) =>
        line.Fields() is [var first, var second, var label, ..] && IsNumber(first) && IsNumber(second) && !IsNumber(label);

    private static bool IsNumber(string text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value);
}
