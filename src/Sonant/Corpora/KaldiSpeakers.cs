using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>Who speaks each utterance of a Kaldi data folder, from <c>utt2spk</c> or else <c>spk2utt</c>.</summary>
internal sealed class KaldiSpeakers
{
    private readonly Dictionary<string, string> speakers = [];
    private readonly string? path;

    public KaldiSpeakers(Folder folder, List<Problem> problems)
    {
        if ((path = folder.Find("utt2spk", "")) is not null)
        {
            ReadByUtterance(new KeyedTable(path, problems), problems);
        }
        else if ((path = folder.Find("spk2utt", "")) is not null)
        {
            ReadBySpeaker(new KeyedTable(path, problems), problems);
        }
    }

    public string? Of(string id) => speakers.GetValueOrDefault(id);

    /// <summary>Adds one warning that counts the utterances which the file, if there is one, leaves out.</summary>
    public void WarnOfMissing(IEnumerable<string> ids, List<Problem> problems)
    {
        if (path is not null && ids.Where(id => Of(id) is null).ToList() is [var first, ..] missing)
        {
            string others = missing.Count > 1 ? $" and {missing.Count - 1} more, so each" : ", so it";
            string cause = $"there is no speaker for {Wording.Quote(first)}{others} is taken as its own";
            problems.Add(Problem.Warning(path, cause, "list every utterance"));
        }
    }

    private void ReadByUtterance(KeyedTable table, List<Problem> problems)
    {
        foreach ((string id, TextLine row) in table.Rows)
        {
            if (row.Fields() is [var speaker])
            {
                speakers[id] = speaker;
            }
            else
            {
                string cause = $"the line has {Wording.Count(row.Fields().Length + 1, "field")}";
                problems.Add(table.ProblemAt(row, cause, "write: utterance speaker") with { IsWarning = true });
            }
        }
    }

    private void ReadBySpeaker(KeyedTable table, List<Problem> problems)
    {
        foreach ((string speaker, TextLine row) in table.Rows)
        {
            foreach (string id in row.Fields())
            {
                if (!speakers.TryAdd(id, speaker))
                {
                    string cause = $"{Wording.Quote(id)} already belongs to {Wording.Quote(speakers[id])}";
                    problems.Add(table.ProblemAt(row, cause, "list each utterance once") with { IsWarning = true });
                }
            }
        }
    }
}
