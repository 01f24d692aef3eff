using System.Globalization;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using Sonant.Annotations;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Features;

/// <summary>
/// Writes features for other tools. An archive's keys are the utterance ids, with underscores for white space and slashes.
/// </summary>
public static class FeatureFile
{
    // In NumPy format 1.0 the data must start at a multiple of 64 bytes. Ten bytes precede the header, so they start at 128.
    private const byte NpyHeaderLength = 118;

    /// <summary>Writes the utterances' features to one file. If writing fails, no partial file is left.</summary>
    /// <exception cref="InputException">The file cannot be written, or the format cannot hold that many utterances.</exception>
    public static void Save(string path, IReadOnlyList<FeatureMatrix> utterances, FeatureFormat format)
    {
        ArgumentNullException.ThrowIfNull(utterances);
        if (format == FeatureFormat.Npy && utterances.Count != 1)
        {
            throw new InputException(
                path, $"an .npy file holds one utterance, and there are {utterances.Count}", "write an .npz file");
        }

        switch (format)
        {
            case FeatureFormat.Npy:
                AtomicFile.Write(path, stream => WriteNpy(stream, utterances[0]));
                break;
            case FeatureFormat.Npz:
                AtomicFile.Write(path, stream => WriteNpz(stream, utterances));
                break;
            case FeatureFormat.Ark:
                AtomicFile.Write(path, stream => WriteArk(stream, utterances));
                break;
            default:
                AtomicFile.WriteText(path, writer => WriteTsv(writer, utterances));
                break;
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
                line.Clear();
                line.Append(CultureInfo.InvariantCulture, $"{id}\t{FrontEndSettings.SecondsAt(frame):0.00}");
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

    private static void WriteNpy(Stream stream, FeatureMatrix utterance)
    {
        string header = Invariant(
            $"{{'descr': '<f4', 'fortran_order': False, 'shape': ({utterance.Frames}, {utterance.Dimension}), }}");
        byte[] paddedHeader = Encoding.ASCII.GetBytes(header.PadRight(NpyHeaderLength - 1) + "\n");

        // The magic string is followed by the version, 1.0, and the header's length as a little-endian 16-bit integer.
        stream.Write([0x93, .. "NUMPY"u8, 1, 0, NpyHeaderLength, 0, .. paddedHeader]);
        stream.Write(MemoryMarshal.AsBytes(utterance.Values));
    }

    private static void WriteNpz(Stream stream, IReadOnlyList<FeatureMatrix> utterances)
    {
        using var archive = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true);
        foreach (FeatureMatrix utterance in utterances)
        {
            ZipArchiveEntry entry = archive.CreateEntry(ArchiveKey(utterance) + ".npy", CompressionLevel.NoCompression);

            // A fixed date makes the output repeatable. This is the earliest that a zip file can hold.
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
            // Kaldi marks binary data with "\0B" and a float matrix with "FM ", and writes each integer after its size.
            writer.Write(Encoding.UTF8.GetBytes(ArchiveKey(utterance) + " \0BFM "));
            writer.Write((byte)sizeof(int));
            writer.Write(utterance.Frames);
            writer.Write((byte)sizeof(int));
            writer.Write(utterance.Dimension);
            writer.Write(MemoryMarshal.AsBytes(utterance.Values));
        }
    }
}
