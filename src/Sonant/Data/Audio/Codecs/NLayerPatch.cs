using System.Buffers.Binary;
using System.Reflection;
using NLayer;

namespace Sonant.Audio.Codecs;

/// <summary>
/// Works around a bug in the MP3 decoder NLayer 3.0.1, by reflection. A private table in NLayer says which of the three short
/// windows each spectral line belongs to, and leaves all of the highest band at window 0. That band then gets the wrong gain,
/// which at a sharp onset makes a burst far beyond full scale. This class completes the table. With a version of NLayer that
/// lacks these private fields, it does nothing.
/// </summary>
internal static class NLayerPatch
{
    /// <summary>Creates a patched decoder for frames in the format of <paramref name="header"/>.</summary>
    public static MpegFrameDecoder CreateDecoder(Mp3Header header)
    {
        // NLayer builds its tables at the first frame, so it is given a silent one.
        byte[] silence = new byte[header.FrameSize];
        BinaryPrimitives.WriteUInt32BigEndian(silence, header.Bits);
        var frames = new Mp3FrameReader(new MemoryStream(silence), source: "");
        frames.MoveNext();
        var codec = new MpegFrameDecoder();
        codec.DecodeFrame(frames, new float[header.SampleCount * header.Channels], 0);
        codec.Reset();
        CompleteTable(codec);
        return codec;
    }

    // The highest short band runs from start to end in each window. The table lists the band's lines for window 0, then 1, then
    // 2.
    private static void CompleteTable(MpegFrameDecoder codec)
    {
        if (GetPrivateField(codec, "_layerIIIDecoder") is { } layer
            && GetPrivateField(layer, "_sfBandIndexS") is int[] and [.., int start, int end]
            && GetPrivateField(layer, "_cbwLookupS") is byte[] windows
            && windows.Length == 3 * end)
        {
            for (int line = 3 * start; line < windows.Length; line++)
            {
                windows[line] = (byte)((line - 3 * start) / (end - start));
            }
        }
    }

    private static object? GetPrivateField(object owner, string name) =>
        owner.GetType().GetField(name, BindingFlags.Instance | BindingFlags.NonPublic)?.GetValue(owner);
}
