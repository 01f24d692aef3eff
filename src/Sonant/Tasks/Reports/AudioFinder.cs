using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.IO;

namespace Sonant.Reports;

/// <summary>
/// Finds the audio that an id in a file of results refers to. The id names an utterance of the corpus, or else a whole
/// recording by the stem of its file name.
/// </summary>
internal sealed class AudioFinder
{
    private readonly ILookup<string, Utterance> utterancesById;
    private readonly ILookup<string, Utterance> utterancesByFormattedId;
    private readonly ILookup<string, Utterance> utterancesByPath;
    private readonly ILookup<string, Utterance> recordingsByStem;

    public AudioFinder(IReadOnlyList<Utterance> utterances)
    {
        utterancesById = utterances.ToLookup(utterance => utterance.Id);
        utterancesByFormattedId = utterances.ToLookup(utterance => AnnotationFields.FormatId(utterance.Id));
        utterancesByPath = utterances.ToLookup(utterance => utterance.RelativePath ?? utterance.Id);
        recordingsByStem = utterances.GroupBy(utterance => utterance.Recording)
            .Select(WholeRecordingUtterance)
            .ToLookup(recording => AnnotationFields.FormatId(recording.Id));
    }

    /// <summary>Returns the utterance or whole recording that is meant, or null if none matches or several do.</summary>
    /// <param name="id">The id, as any annotation format spells it.</param>
    /// <param name="path">The path within the corpus, without an extension. It tells recordings of one name apart.</param>
    public Utterance? Find(string id, string? path)
    {
        path ??= id;
        string stem = path[(path.LastIndexOf('/') + 1)..];
        IEnumerable<Utterance> recordings = recordingsByStem[AnnotationFields.FormatId(stem)];
        return SingleOrNull(utterancesById[id])
            ?? SingleOrNull(utterancesByFormattedId[id])
            ?? SingleOrNull(utterancesByPath[path])
            ?? SingleOrNull(recordings)
            ?? SingleOrNull(recordings.Where(candidate => PathEndsWith(candidate.Recording, path)));
    }

    /// <summary>Pairs items with their audio. Items that have none are left out, with one warning for them all.</summary>
    /// <param name="items">Annotations, search hits or assessments.</param>
    /// <param name="nameOf">Gives an item's arguments for <see cref="Find"/>.</param>
    /// <param name="source">What messages call the items, such as the path of their file.</param>
    /// <param name="problems">Receives the warning.</param>
    /// <exception cref="InputException">No item has audio.</exception>
    public (T Item, Utterance Audio)[] Match<T>(
        IEnumerable<T> items, Func<T, (string Id, string? Path)> nameOf, string source, ICollection<Problem> problems)
    {
        List<(T Item, Utterance Audio)> matched = [];
        List<string> unmatchedIds = [];
        foreach (T item in items)
        {
            (string id, string? path) = nameOf(item);
            if (Find(id, path) is { } audio)
            {
                matched.Add((item, audio));
            }
            else
            {
                unmatchedIds.Add(id);
            }
        }

        if (unmatchedIds.Count > 0)
        {
            string example = AnnotationFields.QuoteForMessage(unmatchedIds[0]);
            if (matched.Count == 0)
            {
                throw new InputException(
                    source, $"none of its ids ({example}, ...) is that of an utterance or a recording",
                    "give the recordings that it was made from");
            }

            string cause = FormattableString.Invariant(
                $"there is no recording for {unmatchedIds.Distinct().Count():N0} of its ids, such as {example}");
            problems.Add(Problem.Warning(source, cause, "give those recordings too, to have them shown"));
        }
        else if (matched.Count == 0)
        {
            throw new InputException(source, "it holds no utterances", "check that the step that wrote it finished");
        }

        return [.. matched];
    }

    private static Utterance? SingleOrNull(IEnumerable<Utterance> candidates) =>
        candidates.Take(2).ToArray() is [var single] ? single : null;

    // Only whole folder and file names match, and the recording's extension is ignored.
    private static bool PathEndsWith(Recording recording, string path)
    {
        string recordingPath = "/" + Path.ChangeExtension(recording.Name, null);
        return recordingPath.Replace('\\', '/').EndsWith("/" + path, StringComparison.Ordinal);
    }

    // Makes an utterance that spans a recording. Its id is the file's stem, and its speaker lists all who speak in it.
    private static Utterance WholeRecordingUtterance(IGrouping<Recording, Utterance> utterances)
    {
        Recording recording = utterances.Key;
        string speakers = string.Join(", ", utterances.Select(utterance => utterance.Speaker).Distinct());
        return new Utterance(Path.GetFileNameWithoutExtension(recording.Name), speakers, recording);
    }
}
