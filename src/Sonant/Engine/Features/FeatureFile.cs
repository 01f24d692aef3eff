using System.Globalization;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using Sonant.Annotations;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Features;

/// <summary>The forms in which features are written.</summary>
public enum FeatureFormat
{
    /// <summary>Text with a header, and a line for each frame: utterance, time, values.</summary>
    Tsv,

    /// <summary>One NumPy array, frames × dimension. It holds a single utterance.</summary>
    Npy,

    /// <summary>A NumPy archive with an array for each utterance, under its id.</summary>
    Npz,

    /// <summary>A binary Kaldi archive of float matrices.</summary>
    Ark,
}

/// <summary>Writes features for other tools. In keys, white space and slashes in an id become underscores.</summary>
public static class FeatureFile
{
    /// <summary>Writes a file, whole or not at all.</summary>
    /// <exception cref="InputException">The file cannot be written, or the format cannot hold that many utterances.</exception>
    public static void Save(string path, IReadOnlyList<FeatureMatrix> utterances, FeatureFormat format)
    {
        ArgumentNullException.ThrowIfNull(utterances);
        switch (format)
        {
            case FeatureFormat.Npy when utterances.Count != 1:
                throw new InputException(
                    path, $"an .npy file holds one utterance, and there are {utterances.Count}", "write an .npz file");
            case FeatureFormat.Npy: AtomicFile.Write(path, stream => WriteNpy(stream, utterances[0])); break;
            case FeatureFormat.Npz: AtomicFile.Write(path, stream => WriteNpz(stream, utterances)); break;
            case FeatureFormat.Ark: AtomicFile.Write(path, stream => WriteArk(stream, utterances)); break;
            default: AtomicFile.WriteText(path, writer => WriteTsv(writer, utterances)); break;
        }
    }

    /// <summary>Writes <see cref="FeatureFormat.Tsv"/>.</summary>
    internal static void WriteTsv(TextWriter writer, IReadOnlyList<FeatureMatrix> utterances)
    {
        ArgumentNullException.ThrowIfNull(writer);
        ArgumentNullException.ThrowIfNull(utterances);
        IEnumerable<string> columns = utterances.Count > 0 ? utterances[0].Names.Select(DelimitedTable.EscapeCell) : [];
        writer.Write(string.Join('\t', ["utterance", "time", .. columns]) + "\n");
        var line = new StringBuilder();
        foreach (FeatureMatrix utterance in utterances)
        {
            string id = DelimitedTable.EscapeCell(utterance.Id);
            for (int frame = 0; frame < utterance.Frames; frame++)
            {
                line.Clear().Append(
                    CultureInfo.InvariantCulture, $"{id}\t{FrontEndSettings.SecondsAt(frame):0.00}");
                foreach (float value in utterance[frame])
                {
                    line.Append(CultureInfo.InvariantCulture, $"\t{value}");
                }

                writer.Write(line.Append('\n'));
            }
        }
    }

    private static string ArchiveKey(FeatureMatrix utterance) =>
        string.Concat(utterance.Id.Select(letter => char.IsWhiteSpace(letter) || letter is '/' or '\\' ? '_' : letter));

    // NumPy format 1.0: the header is padded so that the data start at a multiple of 64 bytes.
    private static void WriteNpy(Stream stream, FeatureMatrix utterance)
    {
        string header = Invariant(
            $"{{'descr': '<f4', 'fortran_order': False, 'shape': ({utterance.Frames}, {utterance.Dimension}), }}");
        stream.Write([0x93, .. "NUMPY"u8, 1, 0, 118, 0, .. Encoding.ASCII.GetBytes(header.PadRight(117) + "\n")]);
        stream.Write(MemoryMarshal.AsBytes(utterance.Values));
    }

    private static void WriteNpz(Stream stream, IReadOnlyList<FeatureMatrix> utterances)
    {
        using var archive = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true);
        foreach (FeatureMatrix utterance in utterances)
        {
            ZipArchiveEntry entry = archive.CreateEntry(ArchiveKey(utterance) + ".npy", CompressionLevel.NoCompression);

            // The earliest date that a zip file can hold; a fixed one makes the output repeatable.
            entry.LastWriteTime = new DateTimeOffset(1980, 1, 1, 0, 0, 0, TimeSpan.Zero);
            using Stream contents = entry.Open();
            WriteNpy(contents, utterance);
        }
    }

    private static void WriteArk(Stream stream, IReadOnlyList<FeatureMatrix> utterances)
    {
        using var writer = new BinaryWriter(stream, Encoding.UTF8, leaveOpen: true);
        foreach (FeatureMatrix utterance in utterances)
        {
            writer.Write(Encoding.UTF8.GetBytes(ArchiveKey(utterance) + " \0BFM "));
            writer.Write((byte)sizeof(int));
            writer.Write(utterance.Frames);
            writer.Write((byte)sizeof(int));
            writer.Write(utterance.Dimension);
            writer.Write(MemoryMarshal.AsBytes(utterance.Values));
        }
    }
}
