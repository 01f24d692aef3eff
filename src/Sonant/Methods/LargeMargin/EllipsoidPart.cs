using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Models;
using Sonant.Recognition;

namespace Sonant.LargeMargin;

/// <summary>
/// The part of a large-margin monophone model: ellipsoids that score the states, and learned phone transitions.
/// </summary>
/// <param name="ellipsoids">A class for each state but the filler's.</param>
/// <param name="transitionWeights">The corrections to a phone n-gram, as <see cref="PhoneTransitions"/> lays them out.</param>
/// <param name="hmms">The HMMs whose states are scored.</param>
internal sealed class EllipsoidPart(Ellipsoids ellipsoids, float[] transitionWeights, HmmSet hmms) : ModelPart
{
    private const string EllipsoidsName = "ellipsoids", TransitionsName = "phone-pairs", MixtureScaleName = "mixture-scale";

    // Entering a phone costs more with the learned transitions, so they are searched with this multiple of the beam.
    private const float BeamFactor = 1.4f;

    public override IStateScorer Scorer { get; } = new EllipsoidScorer(ellipsoids, hmms.FillerState);

    public static EllipsoidPart? Read(UnreadSections sections, AcousticModel model) =>
        sections.TakeOptional(EllipsoidsName, reader =>
        {
            Ellipsoids ellipsoids = EllipsoidSection.Read(reader, model.Hmms.Tree.StateCount - 1, model.Gaussians.Dimension);
            int weightCount = PhoneTransitions.WeightCountFor(PhoneLabels.CountOf(model.Hmms.Phones));
            float[] transitionWeights = EllipsoidSection.ReadWeights(sections.Take(TransitionsName), weightCount);
            Ellipsoids? scaled =
                sections.TakeOptional(MixtureScaleName, scale => EllipsoidSection.ReadMixtureScale(scale, ellipsoids));
            return new EllipsoidPart(scaled ?? ellipsoids, transitionWeights, model.Hmms);
        });

    public override IEnumerable<(string Name, Action<BinaryWriter> Write)> Sections()
    {
        yield return (EllipsoidsName, writer => EllipsoidSection.Write(writer, ellipsoids));
        yield return (TransitionsName, writer => writer.WriteArray<float>(transitionWeights));
        if (ellipsoids.MixtureScale != 1)
        {
            yield return (MixtureScaleName, writer => writer.Write(ellipsoids.MixtureScale));
        }
    }

    public override IEnumerable<KeyValuePair<string, string>> Describe() =>
        [new("ellipsoids", EllipsoidSection.DescribeCount(ellipsoids, "state"))];

    /// <summary>Phones are recognised with the learned transitions. Words are recognised without them.</summary>
    public override SearchTask ConfigureSearch(SearchTask task, SearchRequest request) =>
        task.Vocabulary.WordsArePhones ? WithLearnedTransitions(task) : task;

    /// <summary>Adds the learned corrections to the n-gram of a phone search.</summary>
    public SearchTask WithLearnedTransitions(SearchTask task)
    {
        float languageWeight = task.Weights.LanguageWeight;
        return task with
        {
            Vocabulary = CorrectedPhoneGrammar.ApplyTo(task.Vocabulary, hmms.Phones, transitionWeights, languageWeight),
            Beams = task.Beams with { Beam = BeamFactor * task.Beams.Beam },
        };
    }
}
