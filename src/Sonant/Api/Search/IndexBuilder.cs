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
/// Encodes a corpus for spoken search, reusing what an index file already holds. Speech is normalised and adapted by speaker, so
/// a speaker's utterances are either all reused or all encoded again.
/// </summary>
internal sealed class IndexBuilder(SearchFrameEncoder encoder, Corpus corpus, Workers workers)
{
    private const int FramesPerHour = 3600 * FrontEndSettings.FramesPerSecond;

    private readonly Utterance[][] speakers =
        [.. corpus.Utterances.GroupBy(utterance => utterance.Speaker).Select(speaker => speaker.ToArray())];

    private readonly Dictionary<string, IndexedUtterance> entriesById = [];

    /// <summary>The utterances that could not be indexed, and warnings, including the corpus's own.</summary>
    public List<Problem> Problems { get; } = [.. corpus.Problems];

    /// <summary>The number of utterances that were taken from the index file.</summary>
    public int ReusedCount { get; private set; }

    /// <summary>Returns the entry of each usable utterance, by its id. A builder is used once.</summary>
    /// <param name="path">The index file to reuse and bring up to date, or null to encode everything and save nothing.</param>
    /// <param name="toleratesFullDisk">Whether a full disk is added to <see cref="Problems"/> instead of being thrown.</param>
    public Dictionary<string, IndexedUtterance> Build(string? path, bool toleratesFullDisk)
    {
        if (path is null)
        {
            AddEntries(ExtractUnindexed());
        }
        else
        {
            UpdateFile(path, toleratesFullDisk);
        }

        return entriesById;
    }

    private void UpdateFile(string path, bool toleratesFullDisk)
    {
        bool TryWriting(Action write)
        {
            try
            {
                write();
                return true;
            }
            catch (InputException error) when (toleratesFullDisk && AtomicFile.IsDiskFull(error))
            {
                Problems.Add(error.Problem);
                return false;
            }
        }

        (Dictionary<UInt128, IndexedUtterance[]> stored, UInt128[] speakerKeys) = LoadAndFingerprint(path);
        bool hasSameSpeakers = stored.Count == speakerKeys.Length && speakerKeys.All(stored.ContainsKey);
        bool canSave = hasSameSpeakers || TryWriting(() => AtomicFile.EnsureWritable(path));

        IndexedUtterance[] reused = [.. speakerKeys.SelectMany(key => stored.GetValueOrDefault(key, []))];
        ReusedCount = reused.Length;
        foreach (IndexedUtterance entry in reused)
        {
            entriesById.TryAdd(entry.Id, entry);
        }

        StaticFeatures[] added = ExtractUnindexed();
        long addedFrames = added.Sum(utterance => (long)utterance.FrameCount);
        long reusedFrames = reused.Sum(entry => (long)entry.Frames.FrameCount);
        CheckFileCapacity(path, addedFrames + reusedFrames);
        AddEntries(added);

        bool hasChanged = !hasSameSpeakers || added.Length > 0;
        if (canSave && hasChanged && entriesById.Count > 0)
        {
            TryWriting(() => Save(path, speakerKeys));
        }
    }

    // An utterance that was unusable in an earlier run has no entry, so it is read again and its problem is reported again.
    private StaticFeatures[] ExtractUnindexed()
    {
        Utterance[] unindexed = [.. corpus.Utterances.Where(utterance => !entriesById.ContainsKey(utterance.Id))];
        return encoder.ExtractFeatures(unindexed, workers, Problems);
    }

    private void AddEntries(StaticFeatures[] utterances)
    {
        foreach ((StaticFeatures features, SparseFrames frames) in utterances.Zip(encoder.Encode(utterances, workers)))
        {
            entriesById[features.Utterance.Id] = new IndexedUtterance(features.Utterance.Id, features.Duration, frames);
        }
    }

    private void CheckFileCapacity(string path, long frameCount)
    {
        if (frameCount * encoder.EntriesPerFrame > IndexFile.MaxFrameEntries)
        {
            long maxHours = IndexFile.MaxFrameEntries / encoder.EntriesPerFrame / FramesPerHour;
            string cause = Invariant($"an index holds at most {maxHours} hours");
            throw new InputException(path, cause, "search the corpus in parts, each with its own index");
        }
    }

    private void Save(string path, UInt128[] speakerKeys)
    {
        IndexedUtterance[] EntriesOf(Utterance[] speaker) =>
            [.. speaker.Select(utterance => entriesById.GetValueOrDefault(utterance.Id)).OfType<IndexedUtterance>()];

        Dictionary<UInt128, IndexedUtterance[]> entriesBySpeaker = speakerKeys.Zip(speakers.Select(EntriesOf)).ToDictionary();
        IndexFile.Save(path, new IndexContents(encoder.Dimension, encoder.EntriesPerFrame, entriesBySpeaker));
    }

    // Returns the file's entries by speaker key, and the present key of each of the corpus's speakers. The file is read while
    // other threads fingerprint the encoder and the audio.
    private (Dictionary<UInt128, IndexedUtterance[]> Stored, UInt128[] SpeakerKeys) LoadAndFingerprint(string path)
    {
        IndexContents? stored = null;
        UInt128 encoderFingerprint = 0;
        ConcurrentDictionary<Recording, UInt128> audioFingerprints = [];
        List<Action> jobs =
        [
            () => stored = IndexFile.LoadIfValid(path, Problems),
            () => encoderFingerprint = encoder.ComputeFingerprint(),
        ];
        foreach (Recording recording in corpus.Utterances.Select(utterance => utterance.Recording).Distinct())
        {
            jobs.Add(() => audioFingerprints[recording] = recording.ComputeFingerprint());
        }

        workers.Progress.BeginStage("Checking audio", jobs.Count);
        workers.ForEach(jobs.Count, index =>
        {
            jobs[index]();
            workers.Progress.Advance(1);
        });

        UInt128[] speakerKeys = [.. speakers.Select(speaker => SpeakerKey(speaker, encoderFingerprint, audioFingerprints))];
        if (stored is null || stored.Dimension != encoder.Dimension || stored.EntriesPerFrame != encoder.EntriesPerFrame)
        {
            return ([], speakerKeys);
        }

        return (stored.UtterancesBySpeaker, speakerKeys);
    }

    // A speaker's key covers the encoder and each utterance's id, times and audio. It leaves out paths and dates, so that an
    // index stays valid when the files are moved or copied.
    private static UInt128 SpeakerKey(
        Utterance[] speaker, UInt128 encoderFingerprint, ConcurrentDictionary<Recording, UInt128> audioFingerprints)
    {
        var text = new StringBuilder();
        foreach (Utterance utterance in speaker)
        {
            UInt128 audioFingerprint = audioFingerprints[utterance.Recording];
            text.Append(Invariant($"{encoderFingerprint} {utterance.Id} {utterance.Start} {utterance.End} {audioFingerprint}\n"));
        }

        return XxHash128.HashToUInt128(Encoding.UTF8.GetBytes(text.ToString()));
    }
}
