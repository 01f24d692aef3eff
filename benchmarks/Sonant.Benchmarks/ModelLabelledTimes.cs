using Sonant.Annotations;
using static Sonant.Benchmarks.Processes;

namespace Sonant.Benchmarks;

/// <summary>Times of words or phones for a set that has none of its own, from the alignments of a <c>sat</c> model.</summary>
internal static class ModelLabelledTimes
{
    /// <summary>Returns each utterance that can be aligned, with the one tier of this name.</summary>
    public static IReadOnlyList<Annotation> Align(Experiment experiment, DataSet set, string tier)
    {
        experiment.RequireLexicon();
        string output = experiment.WorkPath($"aligned-{tier}.ctm");
        RunSonant("align", set.Folder, "--model", experiment.Train("sat").Path, "--tier", tier, "-o", output);
        return AnnotationFile.Load(output);
    }
}
