using System.Runtime.CompilerServices;
using Sonant.IO;
using Sonant.Numerics;
using static Sonant.IO.PackedArrays;

namespace Sonant.Decoding;

/// <summary>
/// An alignment in about five bytes a phone: varints of its shape, and of each phone, its word and its states' lengths.
/// </summary>
internal static class PackedAlignment
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static byte[] Pack(Alignment alignment)
    {
        (StructList<byte> bytes, int states) = (new(), alignment.StatesPerPhone);
        WriteVarint(bytes, states);
        WriteVarint(bytes, alignment.Phones.Length);
        for (int index = 0, state = 0, frame = 0; index < alignment.Phones.Length; index++)
        {
            WriteVarint(bytes, alignment.Phones[index].Phone);
            WriteVarint(bytes, alignment.Phones[index].Word + 1);
            for (int position = 0; position < states; position++, frame = alignment.StateEnds[state++])
            {
                WriteVarint(bytes, alignment.StateEnds[state] - frame);
            }
        }

        return bytes.Span.ToArray();
    }

    /// <exception cref="InvalidDataException">These are not the bytes of an alignment.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Alignment Unpack(ReadOnlySpan<byte> bytes)
    {
        (int states, int count) = (TakeInteger(ref bytes), TakeInteger(ref bytes));
        BinaryFields.Require(states > 0 && count > 0 && (long)count * states < bytes.Length, "an alignment is cut short");
        (var phones, var ends) = (new AlignedPhone[count], new int[count * states]);
        for (int index = 0, state = 0, frame = 0; index < count; index++)
        {
            (int phone, int word, int start) = (TakeInteger(ref bytes), TakeInteger(ref bytes) - 1, frame);
            for (int position = 0; position < states; position++)
            {
                BinaryFields.Require((ends[state++] = frame += TakeInteger(ref bytes)) >= 0, "an alignment is too long");
            }

            phones[index] = new AlignedPhone(phone, word, start, frame);
        }

        return new Alignment(phones, ends);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void WriteVarint(StructList<byte> bytes, int value)
    {
        for (; value >= 128; value >>= 7)
        {
            bytes.Add((byte)(value | 128));
        }

        bytes.Add((byte)value);
    }
}
