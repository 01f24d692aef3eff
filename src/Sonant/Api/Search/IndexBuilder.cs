using System.Collections.Concurrent;
using System.IO.Hashing;
using System.Text;
using Sonant.Corpora;
using Sonant.Execution;
using Sonant.Features;
using Sonant.IO;
using Sonant.Retrieval;
using static System.FormattableString;

namespace Sonant;

/// <summary>
/// Brings an index up to date with a corpus. Speech is normalised and adapted by speaker, so a speaker is either reused or
/// indexed again whole.
/// </summary>
internal sealed class IndexBuilder(SearchFrameEncoder coder, Corpus corpus, Workers workers)
{
    private readonly Utterance[][] speakers = [.. corpus.Utterances.GroupBy(each => each.Speaker).Select(each => each.ToArray())];

    public List<Problem> Problems { get; } = [.. corpus.Problems];

    public int Reused { get; private set; }

    /// <summary>The usable utterances by id. They are kept at <paramref name="path"/>, if there is one.</summary>
    public Dictionary<string, IndexedUtterance> Run(string? path)
    {
        (Dictionary<UInt128, IndexedUtterance[]> known, UInt128[] keys) = path is null ? ([], []) : Open(path);
        bool isCurrent = known.Count == keys.Length && keys.All(known.ContainsKey);
        if (path is not null && !isCurrent)
        {
            AtomicFile.EnsureWritable(path);
        }

        IndexedUtterance[] kept = [.. keys.SelectMany(key => known.GetValueOrDefault(key, []))];
        (Reused, Dictionary<string, IndexedUtterance> entries) =
            (kept.Length, kept.DistinctBy(each => each.Id).ToDictionary(each => each.Id));

        // What was unusable before is read again, so that it is named again.
        StaticFeatures[] added =
            coder.Read([.. corpus.Utterances.Where(each => !entries.ContainsKey(each.Id))], workers, Problems);
        long frames = added.Sum(each => (long)each.FrameCount) + kept.Sum(each => (long)each.Frames.FrameCount);
        if (path is not null && frames * coder.Width > IndexFile.MaxFrameEntries)
        {
            string cause = Invariant($"an index holds at most {IndexFile.MaxFrameEntries / coder.Width / 360_000} hours");
            throw new InputException(path, cause, "search the corpus in parts, each with its own index");
        }

        foreach ((StaticFeatures features, SparseFrames codes) in added.Zip(coder.Encode(added, workers)))
        {
            entries[features.Utterance.Id] = new IndexedUtterance(features.Utterance.Id, features.Duration, codes);
        }

        if (path is not null && entries.Count > 0 && !(isCurrent && added.Length == 0))
        {
            IndexedUtterance[] Of(Utterance[] speaker) =>
                [.. speaker.Select(each => entries.GetValueOrDefault(each.Id)).OfType<IndexedUtterance>()];
            IndexFile.Save(path, new IndexContents(coder.Columns, coder.Width, keys.Zip(speakers.Select(Of)).ToDictionary()));
        }

        return entries;
    }

    // What is stored, and each speaker's key now: a fingerprint of the coder, ids, times and audio, but not of paths or dates.
    private (Dictionary<UInt128, IndexedUtterance[]> Stored, UInt128[] Keys) Open(string path)
    {
        (IndexContents? stored, UInt128 model, ConcurrentDictionary<Recording, UInt128> audio) = (null, 0, []);
        Action[] jobs =
        [
            () => stored = IndexFile.LoadIfValid(path, Problems),
            () => model = coder.Fingerprint(),
            .. corpus.Utterances.Select(each => each.Recording).Distinct()
                .Select(recording => (Action)(() => audio[recording] = recording.ComputeFingerprint())),
        ];
        workers.Progress.BeginStage("Checking audio", jobs.Length);
        workers.ForEach(jobs.Length, job =>
        {
            jobs[job]();
            workers.Progress.Advance(1);
        });
        string Describe(Utterance each) => Invariant($"{model} {each.Id} {each.Start} {each.End} {audio[each.Recording]}\n");
        UInt128 KeyOf(Utterance[] speaker) =>
            XxHash128.HashToUInt128(Encoding.UTF8.GetBytes(string.Concat(speaker.Select(Describe))));
        bool fits = stored?.Dimension == coder.Columns && stored.EntriesPerFrame == coder.Width;
        return (fits ? stored!.UtterancesBySpeaker : [], [.. speakers.Select(KeyOf)]);
    }
}
