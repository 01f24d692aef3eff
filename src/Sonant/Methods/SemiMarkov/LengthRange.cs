namespace Sonant.SemiMarkov;

/// <summary>
/// The segment lengths, in frames, that a search tries for one label: every length from <paramref name="Min"/> to
/// <paramref name="MaxDense"/>, and then the multiples of <paramref name="Step"/> up to <paramref name="Max"/>.
/// </summary>
/// <remarks>Model files store this struct as raw bytes, so its fields must keep their order.</remarks>
internal readonly record struct LengthRange(int Min, int MaxDense, int Max, int Step)
{
    /// <summary>The longest segment that any range may admit.</summary>
    public const int MaxSegmentFrames = 100;

    /// <summary>
    /// The range of silence. A pause is a run of one-frame segments, so it may have any length, and has only one segmentation.
    /// </summary>
    public static LengthRange OneFrame => new(1, 1, 1, 1);

    public bool IsValid => Min >= 1 && MaxDense >= Min && Max >= MaxDense && Max <= MaxSegmentFrames && Step >= 1;

    /// <summary>True if a search tries this length.</summary>
    public bool Admits(int length) => length >= Min && length <= Max && (length <= MaxDense || length % Step == 0);
}
