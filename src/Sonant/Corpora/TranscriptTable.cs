using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>The transcripts of many utterances in one file. If it cannot be read, that is each utterance's problem.</summary>
internal sealed class TranscriptTable
{
    private readonly string path;
    private readonly KeyedTable? table;
    private readonly Problem? failure;

    public TranscriptTable(string path, List<Problem> problems)
    {
        this.path = path;
        try
        {
            table = File.Exists(path) ? new KeyedTable(path, problems) : null;
        }
        catch (InputException error)
        {
            failure = error.Problem;
        }
    }

    public Transcript Of(string id)
    {
        if (table is null || !table.Rows.TryGetValue(id, out TextLine row))
        {
            string fix = table is null ? "create this file, with an id and its words on each line" : "add a line for it";
            return Transcript.Lacking(failure ?? new Problem(path, $"there is no transcript for {Wording.Quote(id)}", fix));
        }

        return row.Text.Length > 0
            ? Transcript.Of(row.Text) with { File = path }
            : Transcript.Lacking(table.ProblemAt(row, $"the transcript of {Wording.Quote(id)} is empty", "write what is said"));
    }

    /// <summary>Adds one warning that counts the lines for which there is no audio, and names the first.</summary>
    public void WarnOfUnused(Func<string, bool> hasAudio, string fix, List<Problem> problems)
    {
        if (table?.Rows.Where(row => !hasAudio(row.Key)).ToList() is [var first, ..] unused)
        {
            string others = unused.Count > 1 ? $", nor for {Wording.Count(unused.Count - 1, "later line")}" : "";
            Problem problem = table.ProblemAt(first.Value, $"there is no recording for {Wording.Quote(first.Key)}{others}", fix);
            problems.Add(problem with { IsWarning = true });
        }
    }
}
