using System.Text;
using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>
/// A file with an utterance's id and transcript on each line, such as Kaldi's <c>text</c>. If the file is missing or unreadable,
/// that becomes the reason why each utterance has no transcript, so tasks that need none can still run.
/// </summary>
internal sealed class TranscriptTable
{
    private readonly string path;
    private readonly KeyedTable? table;
    private readonly Problem? readProblem;

    public TranscriptTable(string path, List<Problem> problems, Encoding? encoding = null)
    {
        this.path = path;
        try
        {
            table = File.Exists(path) ? new KeyedTable(path, problems, encoding) : null;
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
            string cause = $"there is no transcript for {MessageText.Quote(utteranceId)}";
            string fix = table is null ? "create this file, with an id and its words on each line" : "add a line for it";
            return Transcript.Missing(readProblem ?? new Problem(path, cause, fix));
        }

        if (row.Text.Length == 0)
        {
            string cause = $"the transcript of {MessageText.Quote(utteranceId)} is empty";
            return Transcript.Missing(table.ProblemAt(row, cause, "write what is said"));
        }

        return Transcript.FromText(row.Text) with { FilePath = path };
    }

    /// <summary>Adds one warning that counts the lines for which there is no audio, and names the first.</summary>
    public void WarnOfUnused(Func<string, bool> hasAudio, string fix, List<Problem> problems)
    {
        if (table is null)
        {
            return;
        }

        string[] unusedIds = [.. table.Rows.Keys.Where(id => !hasAudio(id))];
        if (unusedIds.Length > 0)
        {
            string others = unusedIds.Length > 1 ? $", nor for {MessageText.Count(unusedIds.Length - 1, "later line")}" : "";
            string cause = $"there is no recording for {MessageText.Quote(unusedIds[0])}{others}";
            problems.Add(table.ProblemAt(table.Rows[unusedIds[0]], cause, fix) with { IsWarning = true });
        }
    }
}
