using System.Runtime.CompilerServices;
using Sonant.IO;
using Sonant.Numerics;
using static Sonant.IO.PackedArrays;

namespace Sonant.Decoding;

/// <summary>Stores an <see cref="Alignment"/> in about five bytes a phone, to save memory in training.</summary>
/// <remarks>
/// Every number is a varint. The states per phone and the number of phones come first. Each phone then has its number, its
/// word's index plus one, and the length of each of its states in frames.
/// </remarks>
internal static class PackedAlignment
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static byte[] Pack(Alignment alignment)
    {
        StructList<byte> bytes = new();
        int statesPerPhone = alignment.StatesPerPhone;
        WriteVarint(bytes, statesPerPhone);
        WriteVarint(bytes, alignment.Phones.Length);

        int segment = 0;
        int start = 0;
        foreach (AlignedPhone phone in alignment.Phones)
        {
            WriteVarint(bytes, phone.Phone);
            WriteVarint(bytes, phone.Word + 1);
            for (int position = 0; position < statesPerPhone; position++)
            {
                int end = alignment.StateEnds[segment++];
                WriteVarint(bytes, end - start);
                start = end;
            }
        }

        return bytes.Span.ToArray();
    }

    /// <exception cref="InvalidDataException">These are not the bytes of an alignment.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Alignment Unpack(ReadOnlySpan<byte> bytes)
    {
        int statesPerPhone = TakeInteger(ref bytes);
        int phoneCount = TakeInteger(ref bytes);
        BinaryFields.Require(
            statesPerPhone > 0 && phoneCount > 0 && (long)phoneCount * statesPerPhone < bytes.Length,
            "an alignment is cut short");

        var phones = new AlignedPhone[phoneCount];
        var stateEnds = new int[phoneCount * statesPerPhone];
        int segment = 0;
        int frame = 0;
        for (int index = 0; index < phoneCount; index++)
        {
            int phone = TakeInteger(ref bytes);
            int word = TakeInteger(ref bytes) - 1;
            int start = frame;
            for (int position = 0; position < statesPerPhone; position++)
            {
                frame += TakeInteger(ref bytes);
                BinaryFields.Require(frame >= 0, "an alignment is too long");
                stateEnds[segment++] = frame;
            }

            phones[index] = new AlignedPhone(phone, word, start, frame);
        }

        return new Alignment(phones, stateEnds);
    }

    // Writes seven bits a byte, lowest first. A byte's top bit says that more follow.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void WriteVarint(StructList<byte> bytes, int value)
    {
        while (value >= 0x80)
        {
            bytes.Add((byte)(value | 0x80));
            value >>= 7;
        }

        bytes.Add((byte)value);
    }
}
