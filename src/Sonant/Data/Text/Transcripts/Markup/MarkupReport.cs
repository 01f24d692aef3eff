using Sonant.IO;

namespace Sonant.Text;

/// <summary>Counts the markup that <see cref="TranscriptCleaner"/> has found, in one transcript or in many.</summary>
internal sealed class MarkupReport
{
    private const int MaxNamesListed = 12;

    private readonly OrderedDictionary<string, int> labelCounts = [];

    public int StampCount { get; set; }

    public int LineNumberCount { get; set; }

    /// <summary>The lines of titles, headers, footers and notices.</summary>
    public int HeaderLineCount { get; set; }

    public int NoteCount { get; set; }

    /// <summary>Every piece of markup. It grows whenever a transcript is changed.</summary>
    public int Total => LabelCount + StampCount + LineNumberCount + HeaderLineCount + NoteCount;

    private int LabelCount { get; set; }

    public void AddLabel(string name)
    {
        labelCounts[name] = labelCounts.GetValueOrDefault(name) + 1;
        LabelCount++;
    }

    /// <summary>One line for the user, which lists each speaker's name once.</summary>
    public override string ToString()
    {
        string names = string.Join(", ", labelCounts.Keys.Take(MaxNamesListed).Select(MessageText.Quote));
        string more = labelCounts.Count > MaxNamesListed ? $" and {labelCounts.Count - MaxNamesListed} more" : "";
        (int Count, string Text)[] kinds =
        [
            (LabelCount, $"{MessageText.Count(LabelCount, "speaker label")} ({names}{more})"),
            (StampCount, MessageText.Count(StampCount, "time stamp")),
            (LineNumberCount, MessageText.Count(LineNumberCount, "line number")),
            (HeaderLineCount, MessageText.Count(HeaderLineCount, "title, header or footer line")),
            (NoteCount, MessageText.Count(NoteCount, "note")),
        ];
        string list = string.Join("; ", kinds.Where(kind => kind.Count > 0).Select(kind => kind.Text));
        return $"Left out of the spoken words: {list}. Use --no-clean to keep the transcripts as typed.";
    }
}
