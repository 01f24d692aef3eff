namespace Sonant.Benchmarks;

/// <summary>The file of a model, and what it cost to train.</summary>
internal sealed record TrainedModel(string Path, JobCost Cost)
{
    public SpeechModel Load() => SpeechModel.Load(Path);
}
