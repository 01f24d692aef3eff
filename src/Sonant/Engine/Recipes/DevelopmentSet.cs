using Sonant.Corpora;
using Sonant.Execution;
using Sonant.Features;
using Sonant.IO;
using Sonant.Text;

namespace Sonant.Recipes;

/// <summary>Prepares the speech on which a training measures its passes, and which it does not train on.</summary>
internal static class DevelopmentSet
{
    /// <summary>What messages call this speech.</summary>
    public const string Name = "the development set";

    /// <summary>
    /// Returns the corpus with the front end and the phones of the training data, to whose problems its own are added.
    /// </summary>
    /// <param name="corpus">The development set.</param>
    /// <param name="training">The training data.</param>
    /// <param name="lexicon">The pronunciations, or null to use the corpus's phone times.</param>
    /// <param name="minFramesPerPhone">An utterance with fewer frames for each phone is left out.</param>
    /// <param name="cache">Holds the features.</param>
    /// <param name="workers">The threads.</param>
    public static TrainingData Prepare(
        Corpus corpus, TrainingData training, Lexicon? lexicon, int minFramesPerPhone, FeatureCache cache, Workers workers)
    {
        var builder = new TrainingDataBuilder(training.FrontEnd.Settings, workers, cache);
        try
        {
            builder.ExtractFeatures(corpus, hasLexicon: lexicon is not null);
            builder.CompileTranscripts(lexicon, training.Phones, minFramesPerPhone);
        }
        catch (InputException error) when (error.Problem.Source == TrainingData.Name)
        {
            throw new InputException(error.Problem with { Source = Name }, error);
        }

        TrainingData development = builder.Build(training.FrontEnd.Normalizer);
        training.Problems.AddRange(development.Problems);
        WarnOfSharedSpeakers(development, training);
        return development;
    }

    private static void WarnOfSharedSpeakers(TrainingData development, TrainingData training)
    {
        static IEnumerable<string> SpeakersOf(TrainingData data) =>
            data.Set.Utterances.Select(utterance => utterance.Features.Utterance.Speaker);

        if (SpeakersOf(development).Intersect(SpeakersOf(training)).FirstOrDefault() is { } shared)
        {
            training.Problems.Add(Problem.Warning(
                Name,
                $"its speaker '{shared}' is also trained on, so its error will not show when the model overfits",
                "use other speakers"));
        }
    }
}
