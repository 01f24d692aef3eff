namespace Sonant.Training;

/// <summary>Where a training pass takes its state occupancies from.</summary>
internal enum OccupancySource
{
    /// <summary>The alignments that the utterances already have.</summary>
    Stored,

    /// <summary>New Viterbi alignments, which replace the stored ones.</summary>
    Viterbi,

    /// <summary>Posteriors from forward-backward over all paths. The stored alignments stay as they are.</summary>
    BaumWelch,
}
