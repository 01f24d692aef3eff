using Sonant.Annotations;
using Sonant.Evaluation;

namespace Sonant.Benchmarks;

/// <summary>Scores alignments of <c>timit/sample</c> on the four speakers that no setting was chosen on.</summary>
internal static class TimitSample
{
    /// <summary>The aligner's two kinds of boundary, with their options. Other toolkits give only whole frames.</summary>
    public static readonly (string Name, string[] Options)[] BoundaryKinds = [("frames", ["--keep-frames"]), ("fine", [])];

    // The settings of the boundary refinement were chosen on these speakers. An utterance's id begins with its speaker.
    private static readonly string[] TuningSpeakers = ["falk0", "fblv0", "maeb0", "marc0"];

    /// <summary>Aligns the sample with these options of <c>align</c>, and scores the phones' boundaries.</summary>
    public static BoundaryScore AlignAndScore(Bench bench, string program, string[] options)
    {
        string alignment = bench.WorkPath("timit.ctm");
        string corpus = bench.WavCorpus("timit/sample");
        JobCost.Measure([program, "align", corpus, "--tier", "phones", "-q", "-o", alignment, .. options]);
        return Score(bench, alignment);
    }

    /// <summary>Scores a file of aligned phones against the boundaries of TIMIT's transcribers.</summary>
    public static BoundaryScore Score(Bench bench, string alignmentPath) => Scoring.Boundaries(
        LoadHeldOut(bench.DataPath("timit/phones.ctm")),
        LoadHeldOut(alignmentPath),
        new ScoringOptions { Map = LabelMap.TimitArpabet });

    private static Annotation[] LoadHeldOut(string path) =>
        [.. AnnotationFile.Load(path).Where(annotation => !TuningSpeakers.Contains(annotation.Id[..TuningSpeakers[0].Length]))];
}
