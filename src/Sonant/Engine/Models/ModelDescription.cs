using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Text;
using static System.FormattableString;

namespace Sonant.Models;

/// <summary>What <c>sonant info</c> says of a model, as names and values.</summary>
internal static class ModelDescription
{
    public static KeyValuePair<string, string>[] Of(ModelContents model)
    {
        Provenance provenance = model.Provenance;
        (FrontEnd frontEnd, HmmSet hmms, GaussianMixtures gaussians) = model.GaussianModel;
        string trainingData = Invariant(
            $"{provenance.Seconds / 3600:0.00} h, {provenance.Utterances} utterances, {provenance.Speakers} speakers");
        IEnumerable<ModelPart> partsWithCalibrationLast = model.Parts.OrderBy(part => part.Role == PartRole.Calibration);
        return
        [
            new("recipe", model.Recipe == provenance.Recipe ? model.Recipe : $"{model.Recipe}, from {provenance.Recipe}"),
            new("trained on", trainingData),
            new("seed", Invariant($"{provenance.Seed}")),
            new("adaptation", DescribeAdaptation(model)),
            new("sample rate", Invariant($"{frontEnd.Settings.SampleRate} Hz")),
            new("features", Invariant($"{gaussians.Dimension}, from {frontEnd.Settings.Cepstra} cepstra")),
            new("phones", string.Join(' ', hmms.Phones.SpeechPhoneNames)),
            new("states per phone", Invariant($"{hmms.StatesPerPhone}")),
            new("states", Invariant($"{gaussians.StateCount}")),
            new("gaussians", Invariant($"{gaussians.Components.Count}")),
            .. partsWithCalibrationLast.SelectMany(part => part.Describe()),
            new("phone model", Invariant($"{model.PhoneModel.Order}-gram")),
            new("lexicon", DescribeLexicon(model.Lexicon)),
            new("spelling model", model.Spelling is { } spelling ? Invariant($"order {spelling.Order}") : "none"),
        ];
    }

    private static string DescribeAdaptation(ModelContents model)
    {
        if (model.Provenance.AdaptedSeconds > 0)
        {
            return Invariant($"made for one speaker, from {model.Provenance.AdaptedSeconds:0} s");
        }

        return model.GaussianModel.SpeakerIndependentGaussians is null ? "on request" : "fMLLR, to each speaker";
    }

    private static string DescribeLexicon(Lexicon? lexicon) => lexicon switch
    {
        null => "none",
        { SpellsWords: true } => "graphemes",
        _ => Invariant($"{lexicon.Count} words"),
    };
}
