using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>The speaker of each utterance in a Kaldi data folder, from <c>utt2spk</c> or else <c>spk2utt</c>.</summary>
internal sealed class KaldiSpeakers
{
    private readonly Dictionary<string, string> speakerByUtterance = [];

    // The file that was read, or null if the folder has neither.
    private readonly string? path;

    public KaldiSpeakers(CorpusFolder folder, List<Problem> problems)
    {
        if (folder.FindFile("utt2spk", "") is { } utt2Spk)
        {
            path = utt2Spk;
            ReadUtt2Spk(new KeyedTable(path, problems), problems);
        }
        else if (folder.FindFile("spk2utt", "") is { } spk2Utt)
        {
            path = spk2Utt;
            ReadSpk2Utt(new KeyedTable(path, problems), problems);
        }
    }

    /// <summary>The utterance's speaker, or null if none is listed.</summary>
    public string? SpeakerOf(string utteranceId) => speakerByUtterance.GetValueOrDefault(utteranceId);

    /// <summary>Adds one warning that counts the utterances which the file, if there is one, leaves out.</summary>
    public void WarnOfMissing(IEnumerable<string> utteranceIds, List<Problem> problems)
    {
        if (path is null)
        {
            return;
        }

        string[] missingIds = [.. utteranceIds.Where(id => SpeakerOf(id) is null)];
        if (missingIds.Length > 0)
        {
            string others = missingIds.Length > 1 ? $" and {missingIds.Length - 1} more, so each" : ", so it";
            string cause = $"there is no speaker for {MessageText.Quote(missingIds[0])}{others} is taken as its own";
            problems.Add(Problem.Warning(path, cause, "list every utterance"));
        }
    }

    private void ReadUtt2Spk(KeyedTable table, List<Problem> problems)
    {
        foreach ((string id, TextLine row) in table.Rows)
        {
            if (row.SplitFields() is [var speaker])
            {
                speakerByUtterance[id] = speaker;
            }
            else
            {
                string cause = $"the line has {MessageText.Count(row.SplitFields().Length + 1, "field")}";
                problems.Add(table.ProblemAt(row, cause, "write: utterance speaker") with { IsWarning = true });
            }
        }
    }

    private void ReadSpk2Utt(KeyedTable table, List<Problem> problems)
    {
        foreach ((string speaker, TextLine row) in table.Rows)
        {
            foreach (string id in row.SplitFields())
            {
                if (!speakerByUtterance.TryAdd(id, speaker))
                {
                    string cause = $"{MessageText.Quote(id)} already belongs to {MessageText.Quote(speakerByUtterance[id])}";
                    problems.Add(table.ProblemAt(row, cause, "list each utterance once") with { IsWarning = true });
                }
            }
        }
    }
}
