using Sonant.IO;
using static Sonant.IO.BinaryFields;

namespace Sonant.Retrieval;

/// <summary>An utterance in an index. Its duration is in seconds.</summary>
internal sealed record IndexedUtterance(string Id, double DurationSeconds, SparseFrames Frames);

/// <summary>What an index holds: the utterances of each speaker, under a fingerprint of all that decided their frames.</summary>
internal sealed record IndexContents(int Dimension, int EntriesPerFrame, Dictionary<UInt128, IndexedUtterance[]> UtterancesBySpeaker);

/// <summary>Stores an index (docs/model-file.md).</summary>
internal static class IndexFile
{
    /// <summary>The most entries of frames that fit in a file.</summary>
    public const long MaxFrameEntries = 450_000_000;

    public static void Save(string path, IndexContents index) =>
        AtomicFile.Write(path, stream => SectionFile.SearchIndex.Write(stream, [("speakers", writer => Write(writer, index))]));

    /// <summary>Null if there is no index yet, or with a warning if it is damaged. A file of any other kind is refused.</summary>
    public static IndexContents? LoadIfValid(string path, ICollection<Problem> warnings)
    {
        if (!File.Exists(path) || new FileInfo(path).Length == 0)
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
            return SectionFile.SearchIndex.Read(stream, path, sections => Read(sections.Take("speakers")));
        }
        catch (InputException error)
        {
            warnings.Add(
                Problem.Warning(path, $"{error.Problem.Cause}, so it is made again", "let the search finish"));
            return null;
        }
    }

    private static void Write(BinaryWriter writer, IndexContents index)
    {
        writer.Write(index.Dimension);
        writer.Write(index.EntriesPerFrame);
        writer.WriteList(index.UtterancesBySpeaker, speaker =>
        {
            writer.Write((ulong)speaker.Key);
            writer.Write((ulong)(speaker.Key >> 64));
            writer.WriteList(speaker.Value, entry =>
            {
                writer.Write(entry.Id);
                writer.Write(entry.DurationSeconds);
                writer.WriteArray<uint>(entry.Frames.Entries);
            });
        });
    }

    private static IndexContents Read(BinaryReader reader)
    {
        (int columns, int width) = (reader.ReadInt32(), reader.ReadInt32());
        Require(width > 0 && width <= columns, "its frames are out of range");
        IndexedUtterance Entry() => new(reader.ReadString(), reader.ReadDouble(), new SparseFrames(width, reader.ReadArray<uint>()));
        (UInt128 Key, IndexedUtterance[] Entries)[] speakers =
            reader.ReadList(() => (reader.ReadUInt64() | ((UInt128)reader.ReadUInt64() << 64), reader.ReadList(Entry)));
        Require(
            speakers.SelectMany(each => each.Entries).All(entry => entry.Frames.IsValidFor(columns) && entry.DurationSeconds is > 0 and < 1e9),
            "its frames are out of range");
        return new IndexContents(columns, width, speakers.DistinctBy(each => each.Key).ToDictionary());
    }
}
