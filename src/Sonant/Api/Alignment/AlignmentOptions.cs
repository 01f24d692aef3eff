using Sonant.Text;

namespace Sonant;

/// <summary>The settings of an <see cref="Aligner"/>.</summary>
public sealed record AlignmentOptions
{
    /// <summary>Pronunciations; null for the model's own.</summary>
    public Lexicon? Lexicon { get; init; }

    /// <summary>
    /// The first beam, in natural-log likelihood, from 1 to 100,000; null for the default. It is widened as far as needed to
    /// reach the end of the transcript.
    /// </summary>
    public double? Beam { get; init; }

    /// <summary>Keep the boundaries on the search's grid of 10 ms, instead of moving them to where the sound changes.</summary>
    public bool KeepFrames { get; init; }

    /// <summary>The number of threads, or 0 for all cores.</summary>
    public int Threads { get; init; }
}
