using System.Buffers.Binary;
using System.Reflection;
using NLayer;

namespace Sonant.Audio.Codecs;

/// <summary>
/// Completes a private table of NLayer 3.0.1 that says which of the three short windows each spectral line belongs to.
/// Its highest band is left at window 0 and so gets that window's gain, which at a sharp onset makes a burst far beyond
/// full scale. With a version of NLayer that lacks these fields, nothing is done.
/// </summary>
internal static class NLayerPatch
{
    /// <summary>A repaired decoder for frames like <paramref name="header"/>'s.</summary>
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
