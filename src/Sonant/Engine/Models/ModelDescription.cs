using Sonant.Hmm;
using Sonant.LargeMargin;
using Sonant.SemiMarkov;
using Sonant.Svm;
using static System.FormattableString;

namespace Sonant.Models;

/// <summary>What <c>sonant info</c> says of a model.</summary>
internal static class ModelDescription
{
    private static readonly KeyValuePair<string, string>[] None = [];

    public static KeyValuePair<string, string>[] Of(ModelContents model)
    {
        (Provenance made, (var frontEnd, HmmSet hmms, IStateScorer scorer), var phoneModel, var lexicon) = model;
        return
        [
            new("recipe", model.Assessment is null ? made.Recipe : $"assess, from {made.Recipe}"),
            new("trained on", Invariant($"{made.Seconds / 3600:0.00} h, {made.Utterances} utterances, {made.Speakers} speakers")),
            new("seed", Invariant($"{made.Seed}")),
            new("adaptation", made.AdaptedSeconds > 0 ? Invariant($"made for one speaker, from {made.AdaptedSeconds:0} s")
                : model.Acoustics.SpeakerIndependentGaussians is null ? "on request"
                : "fMLLR, to each speaker"),
            new("sample rate", Invariant($"{frontEnd.Settings.SampleRate} Hz")),
            new("features", Invariant($"{scorer.Dimension}, from {frontEnd.Settings.Cepstra} cepstra")),
            new("phones", string.Join(' ', hmms.Phones.SpeechPhoneNames)),
            new("states per phone", Invariant($"{hmms.StatesPerPhone}")),
            new("states", Invariant($"{scorer.StateCount}")),
            new("gaussians", Invariant($"{model.Acoustics.Gaussians.Components.Count}")),
            .. scorer is EllipsoidScorer margin ? [new("ellipsoids", CountOf(margin.Ellipsoids, "state"))] : None,
            .. scorer is SvmScorer svm ? Of(svm.Model) : None,
            .. model.SemiMarkov is { } segmental ? Of(segmental) : None,
            .. model.Assessment is { Correlations: var (ofPhones, ofWords) }
                ? [new("held-out correlation", Invariant($"{ofPhones:0.00} with the ratings of phones, {ofWords:0.00} of words"))]
                : None,
            new("phone model", Invariant($"{phoneModel.Order}-gram")),
            new("lexicon", lexicon is null ? "none" : lexicon.SpellsWords ? "graphemes" : Invariant($"{lexicon.Count} words")),
            new("spelling model", model.Spelling is { Order: var order } ? Invariant($"order {order}") : "none"),
        ];
    }

    public static KeyValuePair<string, string>[] Of(SupportVectorStore store)
    {
        string Range(Func<BinarySvm, float> valueOf)
        {
            (float low, float high) = (store.Machines.Min(valueOf), store.Machines.Max(valueOf));
            return low < high ? Invariant($"{low:G4} to {high:G4}") : Invariant($"{low:G4}");
        }

        string vectors = Invariant($"{store.Points.Count}, used {store.TotalSupportVectors} times");
        return
        [
            new("machines", Invariant($"{store.Machines.Length}")),
            new("kernel", store.Points.IsLinear ? "linear" : $"rbf, gamma {Range(machine => machine.Gamma)}"),
            new("cost", Range(machine => machine.Cost)),
            .. store.Points.IsLinear ? None : [new("support vectors", vectors)],
            new("objective", Invariant($"{store.Machines.Sum(machine => machine.DualObjective):G8}")),
            new("validated accuracy", Invariant($"{100 * store.Machines.Average(machine => machine.ValidationAccuracy):0.00}% on average")),
        ];
    }

    public static string CountOf(Ellipsoids ellipsoids, string unit) =>
        Invariant($"{ellipsoids.Count}, {ellipsoids.MaxComponentsPerState} for each {unit}");

    private static KeyValuePair<string, string>[] Of(SemiMarkovModel model) =>
        [new("bins per phone", Invariant($"{model.BinCount}")), new("segment ellipsoids", CountOf(model.Ellipsoids, "bin"))];

    private static KeyValuePair<string, string>[] Of(SvmHmmModel model) =>
    [
        new("classes", Invariant($"{model.ClassCount}, of up to {model.ClassFrameCounts.Max()} frames")),
        new("pairs in context", Invariant($"{model.ContextPairs.Length}")),
        .. Of(model.Store),
    ];
}
