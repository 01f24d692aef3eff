using Sonant.IO;
using static Sonant.IO.BinaryFields;

namespace Sonant.Retrieval;

/// <summary>Writes and reads the file that holds a search index (docs/reference/model-file.md).</summary>
internal static class IndexFile
{
    /// <summary>The limit on the number of <see cref="SparseFrames.Entries"/> in one file, over all its utterances.</summary>
    public const long MaxFrameEntries = 450_000_000;

    private const string SectionName = "speakers";
    private const double MaxDurationSeconds = 1e9;

    public static void Save(string path, IndexContents index) =>
        AtomicFile.Write(path, stream => SectionFile.SearchIndex.Write(stream, [(SectionName, writer => Write(writer, index))]));

    /// <summary>
    /// Loads an index. Returns null if the file is missing or empty, and null with a warning if the index is damaged. In those
    /// cases the caller may overwrite the file.
    /// </summary>
    /// <exception cref="InputException">The file is not an index, so it must not be overwritten.</exception>
    public static IndexContents? LoadIfValid(string path, ICollection<Problem> warnings)
    {
        if (FileIdentity.VersionOf(path) is null)
        {
            return null;
        }

        using Stream stream = InputFile.Open(path);
        if (!SectionFile.SearchIndex.HasSignature(stream))
        {
            throw new InputException(path, "this file exists and is not an index, so it is kept", "give --index another name");
        }

        try
        {
            stream.Position = 0;
            return SectionFile.SearchIndex.Read(stream, path, sections => Read(sections.Take(SectionName)));
        }
        catch (InputException error)
        {
            warnings.Add(Problem.Warning(path, $"{error.Problem.Cause}, so it is made again", "let the search finish"));
            return null;
        }
    }

    private static void Write(BinaryWriter writer, IndexContents index)
    {
        writer.Write(index.Dimension);
        writer.Write(index.EntriesPerFrame);
        writer.WriteList(index.UtterancesBySpeaker, speaker =>
        {
            UInt128 fingerprint = speaker.Key;
            writer.Write((ulong)fingerprint);
            writer.Write((ulong)(fingerprint >> 64));
            writer.WriteList(speaker.Value, utterance =>
            {
                writer.Write(utterance.Id);
                writer.Write(utterance.DurationSeconds);
                writer.WriteArray<uint>(utterance.Frames.Entries);
            });
        });
    }

    private static IndexContents Read(BinaryReader reader)
    {
        int dimension = reader.ReadInt32();
        int entriesPerFrame = reader.ReadInt32();
        Require(entriesPerFrame > 0 && entriesPerFrame <= dimension, "its frames are out of range");

        var speakers = reader.ReadList(() => ReadSpeaker(reader, entriesPerFrame));
        foreach (IndexedUtterance utterance in speakers.SelectMany(speaker => speaker.Utterances))
        {
            Require(
                utterance.Frames.IsValidFor(dimension) && utterance.DurationSeconds is > 0 and < MaxDurationSeconds,
                "its frames are out of range");
        }

        return new IndexContents(dimension, entriesPerFrame, speakers.DistinctBy(speaker => speaker.Fingerprint).ToDictionary());
    }

    private static (UInt128 Fingerprint, IndexedUtterance[] Utterances) ReadSpeaker(BinaryReader reader, int entriesPerFrame)
    {
        ulong lowerBits = reader.ReadUInt64();
        ulong upperBits = reader.ReadUInt64();
        IndexedUtterance[] utterances = reader.ReadList(() =>
        {
            string id = reader.ReadString();
            double durationSeconds = reader.ReadDouble();
            return new IndexedUtterance(id, durationSeconds, new SparseFrames(entriesPerFrame, reader.ReadArray<uint>()));
        });
        return (new UInt128(upperBits, lowerBits), utterances);
    }
}
