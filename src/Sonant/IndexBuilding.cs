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
internal sealed class IndexBuilding(SpeechCoder coder, Corpus corpus, Workers workers)
{
    private readonly Utterance[][] speakers = [.. corpus.Utterances.GroupBy(each => each.Speaker).Select(each => each.ToArray())];

    public List<Problem> Problems { get; } = [.. corpus.Problems];

    public int Reused { get; private set; }

    /// <summary>The usable utterances by id. They are kept at <paramref name="path"/>, if there is one.</summary>
    public Dictionary<string, IndexEntry> Run(string? path)
    {
        (Dictionary<UInt128, IndexEntry[]> known, UInt128[] keys) = path is null ? ([], []) : Open(path);
        bool isCurrent = known.Count == keys.Length && keys.All(known.ContainsKey);
        if (path is not null && !isCurrent)
        {
            AtomicFile.EnsureWritable(path);
        }

        IndexEntry[] kept = [.. keys.SelectMany(key => known.GetValueOrDefault(key, []))];
        (Reused, Dictionary<string, IndexEntry> entries) =
            (kept.Length, kept.DistinctBy(each => each.Id).ToDictionary(each => each.Id));

        // What was unusable before is read again, so that it is named again.
        StaticFeatures[] added =
            coder.Read([.. corpus.Utterances.Where(each => !entries.ContainsKey(each.Id))], workers, Problems);
        long frames = added.Sum(each => (long)each.Count) + kept.Sum(each => (long)each.Codes.Frames);
        if (path is not null && frames * coder.Width > IndexFile.MostEntries)
        {
            string cause = Invariant($"an index holds at most {IndexFile.MostEntries / coder.Width / 360_000} hours");
            throw new InputException(path, cause, "search the corpus in parts, each with its own index");
        }

        foreach ((StaticFeatures features, FrameCodes codes) in added.Zip(coder.Encode(added, workers)))
        {
            entries[features.Utterance.Id] = new IndexEntry(features.Utterance.Id, features.Duration, codes);
        }

        if (path is not null && entries.Count > 0 && !(isCurrent && added.Length == 0))
        {
            IndexEntry[] Of(Utterance[] speaker) =>
                [.. speaker.Select(each => entries.GetValueOrDefault(each.Id)).OfType<IndexEntry>()];
            IndexFile.Save(path, new IndexContents(coder.Columns, coder.Width, keys.Zip(speakers.Select(Of)).ToDictionary()));
        }

        return entries;
    }

    // What is stored, and each speaker's key now: a fingerprint of the coder, ids, times and audio, but not of paths or dates.
    private (Dictionary<UInt128, IndexEntry[]> Stored, UInt128[] Keys) Open(string path)
    {
        (IndexContents? stored, UInt128 model, ConcurrentDictionary<Recording, UInt128> audio) = (null, 0, []);
        Action[] jobs =
        [
            () => stored = IndexFile.Open(path, Problems),
            () => model = coder.Fingerprint(),
            .. corpus.Utterances.Select(each => each.Recording).Distinct()
                .Select(recording => (Action)(() => audio[recording] = recording.Fingerprint())),
        ];
        workers.Meter.Begin("Checking audio", jobs.Length);
        workers.ForEach(jobs.Length, job =>
        {
            jobs[job]();
            workers.Meter.Advance(1);
        });
        string Describe(Utterance each) => Invariant($"{model} {each.Id} {each.Start} {each.End} {audio[each.Recording]}\n");
        UInt128 KeyOf(Utterance[] speaker) =>
            XxHash128.HashToUInt128(Encoding.UTF8.GetBytes(string.Concat(speaker.Select(Describe))));
        bool fits = stored?.Columns == coder.Columns && stored.Width == coder.Width;
        return (fits ? stored!.Speakers : [], [.. speakers.Select(KeyOf)]);
    }
}
