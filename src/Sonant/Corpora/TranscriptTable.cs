using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>The transcripts of many utterances in one file. If it cannot be read, that is each utterance's problem.</summary>
internal sealed class TranscriptTable
{
    private readonly string _path;
    private readonly KeyedTable? _table;
    private readonly Problem? _failure;

    public TranscriptTable(string path, List<Problem> problems)
    {
        _path = path;
        try
        {
            _table = File.Exists(path) ? new KeyedTable(path, problems) : null;
        }
        catch (InputException error)
        {
            _failure = error.Problem;
        }
    }

    public Transcript Of(string id)
    {
        if (_table is null || !_table.Rows.TryGetValue(id, out TextLine row))
        {
            string fix = _table is null ? "create this file, with an id and its words on each line" : "add a line for it";
            return Transcript.Lacking(_failure ?? new Problem(_path, $"there is no transcript for {Wording.Quote(id)}", fix));
        }

        return row.Text.Length > 0
            ? Transcript.Of(row.Text)
            : Transcript.Lacking(_table.ProblemAt(row, $"the transcript of {Wording.Quote(id)} is empty", "write what is said"));
    }

    /// <summary>Adds one warning that counts the lines for which there is no audio, and names the first.</summary>
    public void WarnOfUnused(Func<string, bool> hasAudio, string fix, List<Problem> problems)
    {
        if (_table?.Rows.Where(row => !hasAudio(row.Key)).ToList() is [var first, ..] unused)
        {
            string others = unused.Count > 1 ? $", nor for {Wording.Count(unused.Count - 1, "later line", "later lines")}" : "";
            Problem problem = _table.ProblemAt(first.Value, $"there is no recording for {Wording.Quote(first.Key)}{others}", fix);
            problems.Add(problem with { IsWarning = true });
        }
    }
}
