using Sonant.Text;

namespace Sonant;

/// <summary>The settings of an <see cref="Aligner"/>.</summary>
public sealed record AlignmentOptions
{
    /// <summary>The pronunciations of the transcripts' words, or null for the model's own lexicon.</summary>
    public Lexicon? Lexicon { get; init; }

    /// <summary>
    /// The initial beam of the search, in natural-log likelihood, from 1 to 100,000; null for the default. The beam is widened as
    /// far as is needed to reach the end of the transcript.
    /// </summary>
    public double? Beam { get; init; }

    /// <summary>
    /// True to leave the boundaries on the search's grid of 10 ms frames. By default they are moved to where the sound changes.
    /// </summary>
    public bool KeepFrames { get; init; }

    /// <summary>The number of threads, or 0 for all cores.</summary>
    public int Threads { get; init; }
}
