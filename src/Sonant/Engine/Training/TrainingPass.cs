namespace Sonant.Training;

/// <summary>One iteration of EM in a training schedule.</summary>
/// <param name="Set">The utterances to train on.</param>
/// <param name="OccupancySource">Where their state occupancies come from.</param>
/// <param name="TargetGaussianCount">The total number of Gaussians towards which the mixtures are split afterwards.</param>
internal sealed record TrainingPass(TrainingSet Set, OccupancySource OccupancySource, int TargetGaussianCount)
{
    /// <summary>An estimate of the pass's time, for progress reports. A frame with a stored alignment counts as 1.</summary>
    public double Work => Set.FrameCount * WorkPerFrame;

    private double WorkPerFrame => OccupancySource switch
    {
        OccupancySource.Stored => 1,
        OccupancySource.Viterbi => 3.5,
        _ => 7,
    };
}
