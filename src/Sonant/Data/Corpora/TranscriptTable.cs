using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>The transcripts of many utterances in one file. If it cannot be read, that is each utterance's problem.</summary>
internal sealed class TranscriptTable
{
    private readonly string path;
    private readonly KeyedTable? table;
    private readonly Problem? readProblem;

    public TranscriptTable(string path, List<Problem> problems)
    {
        this.path = path;
        try
        {
            table = File.Exists(path) ? new KeyedTable(path, problems) : null;
        }
        catch (InputException error)
        {
            readProblem = error.Problem;
        }
    }

    public Transcript TranscriptOf(string utteranceId)
    {
        if (table is null || !table.Rows.TryGetValue(utteranceId, out TextLine row))
        {
            string fix = table is null ? "create this file, with an id and its words on each line" : "add a line for it";
            return Transcript.Missing(readProblem ?? new Problem(path, $"there is no transcript for {MessageText.Quote(utteranceId)}", fix));
        }

        return row.Text.Length > 0
            ? Transcript.FromText(row.Text) with { FilePath = path }
            : Transcript.Missing(table.ProblemAt(row, $"the transcript of {MessageText.Quote(utteranceId)} is empty", "write what is said"));
    }

    /// <summary>Adds one warning that counts the lines for which there is no audio, and names the first.</summary>
    public void WarnOfUnused(Func<string, bool> hasAudio, string fix, List<Problem> problems)
    {
        if (table?.Rows.Where(row => !hasAudio(row.Key)).ToList() is [var first, ..] unused)
        {
            string others = unused.Count > 1 ? $", nor for {MessageText.Count(unused.Count - 1, "later line")}" : "";
            Problem problem = table.ProblemAt(first.Value, $"there is no recording for {MessageText.Quote(first.Key)}{others}", fix);
            problems.Add(problem with { IsWarning = true });
        }
    }
}
