using System.Buffers.Binary;
using System.Globalization;
using System.Text;

namespace Sonant.IO;

/// <summary>
/// Converts a TextGrid from Praat's binary form to its short text form. The two have the same values in the same order. Binary
/// numbers are big-endian, and a string follows its length.
/// </summary>
internal sealed class PraatBinaryFile(Stream file, string path)
{
    // In place of a string's length, this says that the length follows, and that the string is in UTF-16.
    private const int WideStringMark = 0xFFFF;

    private readonly StringBuilder text = new("File type = \"ooTextFile\"\nObject class = \"TextGrid\"\n");

    public static ReadOnlySpan<byte> Signature => "ooBinaryFile"u8;

    /// <exception cref="InputException">The file is damaged, or holds another class of object.</exception>
    public string ToShortText()
    {
        ReadBytes(Signature.Length);
        if (ReadClassName() != "TextGrid")
        {
            throw new InputException(path, "this is a binary Praat file that holds no single TextGrid", "name a TextGrid");
        }

        CopyTime();
        CopyTime();
        bool hasTiers = ReadBytes(1)[0] != 0;
        text.Append(hasTiers ? "<exists>\n" : "<absent>\n");
        for (int tiersLeft = hasTiers ? CopyCount() : 0; tiersLeft > 0; tiersLeft--)
        {
            CopyTier();
        }

        return file.Position == file.Length ? text.ToString() : throw DamagedError();
    }

    private void CopyTier()
    {
        string tierClass = ReadClassName();
        AppendQuoted(tierClass);
        AppendQuoted(ReadString());
        CopyTime();
        CopyTime();
        for (int labelsLeft = CopyCount(); labelsLeft > 0; labelsLeft--)
        {
            CopyTime();
            if (tierClass == "IntervalTier")
            {
                CopyTime();
            }

            AppendQuoted(ReadString());
        }
    }

    private void CopyTime() =>
        text.Append(CultureInfo.InvariantCulture, $"{BinaryPrimitives.ReadDoubleBigEndian(ReadBytes(sizeof(double))):R}\n");

    private int CopyCount()
    {
        int count = BinaryPrimitives.ReadInt32BigEndian(ReadBytes(sizeof(int)));
        text.Append(CultureInfo.InvariantCulture, $"{count}\n");
        return count;
    }

    private void AppendQuoted(string value) => text.Append('"').Append(value.Replace("\"", "\"\"")).Append("\"\n");

    private string ReadClassName() => Encoding.Latin1.GetString(ReadBytes(ReadBytes(1)[0]));

    private string ReadString()
    {
        int length = ReadUInt16();
        if (length != WideStringMark)
        {
            return Encoding.Latin1.GetString(ReadBytes(length));
        }

        // The length counts a surrogate pair as one character.
        var value = new StringBuilder();
        for (int charactersLeft = ReadUInt16(); charactersLeft > 0; charactersLeft--)
        {
            char unit = (char)ReadUInt16();
            value.Append(unit);
            if (char.IsHighSurrogate(unit))
            {
                value.Append((char)ReadUInt16());
            }
        }

        return value.ToString();
    }

    private int ReadUInt16() => BinaryPrimitives.ReadUInt16BigEndian(ReadBytes(sizeof(ushort)));

    private byte[] ReadBytes(int count)
    {
        var bytes = new byte[count];
        return file.ReadAtLeast(bytes, count, throwOnEndOfStream: false) == count ? bytes : throw DamagedError();
    }

    private InputException DamagedError() =>
        new(path, "the binary TextGrid is damaged or cut short", "copy it again, or in Praat use 'Save as text file'");
}
