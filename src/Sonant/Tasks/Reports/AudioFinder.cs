using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.IO;

namespace Sonant.Reports;

/// <summary>Finds the audio that an id stands for: an utterance, or else a whole recording by its file's name.</summary>
internal sealed class AudioFinder
{
    private readonly ILookup<string, Utterance> byId, byFormattedId, byPath, byStem;

    public AudioFinder(IReadOnlyList<Utterance> utterances)
    {
        byId = utterances.ToLookup(each => each.Id);
        byFormattedId = utterances.ToLookup(each => AnnotationFields.FormatId(each.Id));
        byPath = utterances.ToLookup(each => each.RelativePath ?? each.Id);
        byStem = utterances.GroupBy(each => each.Recording).Select(WholeRecordingUtterance).ToLookup(each => AnnotationFields.FormatId(each.Id));
    }

    /// <param name="id">As any format spells it.</param>
    /// <param name="path">The place in the corpus, which tells recordings of one name apart.</param>
    public Utterance? Find(string id, string? path)
    {
        path ??= id;
        Utterance[] namesakes = [.. byStem[AnnotationFields.FormatId(path[(path.LastIndexOf('/') + 1)..])]];
        return SingleOrNull(byId[id]) ?? SingleOrNull(byFormattedId[id]) ?? SingleOrNull(byPath[path]) ?? SingleOrNull(namesakes) ?? SingleOrNull(namesakes.Where(LiesAtPath));

        bool LiesAtPath(Utterance whole) =>
            ("/" + Path.ChangeExtension(whole.Recording.Name, null)).Replace('\\', '/')
            .EndsWith("/" + path, StringComparison.Ordinal);
    }

    /// <summary>The items that have audio. The others get one warning.</summary>
    /// <exception cref="InputException">None has.</exception>
    public (T Item, Utterance Audio)[] Match<T>(
        IEnumerable<T> items, Func<T, (string Id, string? Path)> nameOf, string source, ICollection<Problem> problems)
    {
        (T Item, Utterance? Audio)[] all = [.. items.Select(item => (item, Find(nameOf(item).Id, nameOf(item).Path)))];
        string[] missing = [.. all.Where(each => each.Audio is null).Select(each => nameOf(each.Item).Id).Distinct()];
        (T, Utterance)[] found = [.. all.Where(each => each.Audio is not null).Select(each => (each.Item, each.Audio!))];
        if (found.Length == 0)
        {
            throw all.Length == 0
                ? new InputException(source, "it holds no utterances", "check that the step that wrote it finished")
                : new InputException(
                    source, $"none of its ids ({AnnotationFields.QuoteForMessage(missing[0])}, ...) is that of an utterance or a recording",
                    "give the recordings that it was made from");
        }

        if (missing.Length > 0)
        {
            string cause = FormattableString.Invariant($"there is no recording for {missing.Length:N0} of its ids, ")
                + $"such as {AnnotationFields.QuoteForMessage(missing[0])}";
            problems.Add(Problem.Warning(source, cause, "give those recordings too, to have them shown"));
        }

        return found;
    }

    private static Utterance? SingleOrNull(IEnumerable<Utterance> candidates) => candidates.Take(2).ToArray() is [var only] ? only : null;

    private static Utterance WholeRecordingUtterance(IGrouping<Recording, Utterance> parts) => new(
        Path.GetFileNameWithoutExtension(parts.Key.Name),
        string.Join(", ", parts.Select(part => part.Speaker).Distinct()),
        parts.Key);
}
