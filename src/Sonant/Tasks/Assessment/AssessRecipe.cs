using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Models;
using Sonant.Recipes;
using Sonant.Recognition;
using Sonant.Text;

namespace Sonant.Assessment;

/// <summary>
/// The recipe <c>assess</c>: adds to a trained model what it needs to score pronunciation as experts do. The acoustic model
/// itself does not change.
/// </summary>
/// <param name="ratings">The words of the corpus's utterances, their phones, and the experts' scores.</param>
/// <param name="featureSet">The features from which scores are predicted.</param>
internal sealed class AssessRecipe(IReadOnlyList<RatedWord> ratings, PhoneFeatureSet featureSet) : IRecipe
{
    public RecipeResult Train(Corpus corpus, TrainingSettings settings, Workers workers)
    {
        ModelContents start = settings.From!;
        List<Problem> problems = [.. corpus.Problems];
        var trainer = new LearnerModelTrainer(SetupOf(start), settings.Seed, problems, workers);
        (LearnerModels learnerModels, RatedReadingFeatures[] readings) = trainer.Train(corpus, ratings);
        int phoneCount = start.GaussianModel.Hmms.Phones.Count;
        (ScoreRegressor regressor, HeldOutCorrelations correlations) =
            ScoreRegressorTraining.Train(readings, featureSet, phoneCount, workers);

        var part = new AssessmentPart(new AssessmentModel(learnerModels, regressor, correlations));
        ModelContents model = start with
        {
            Parts = [.. start.Without(PartRole.Calibration).Parts, part],
            Lexicon = settings.OmitsLexicon ? null : settings.Lexicon ?? start.Lexicon,
            Spelling = settings.GuessesPronunciations ? settings.Spelling ?? start.Spelling : null,
        };
        return new RecipeResult(model, problems);
    }

    /// <summary>The acoustic model and the phone loop with which readings are measured, in training and in use alike.</summary>
    public static AssessmentSetup SetupOf(ModelContents model)
    {
        HmmSet hmms = model.GaussianModel.Hmms;
        var phoneLoop = SearchVocabulary.ForPhones(new NGramGrammar(model.PhoneModel), hmms.Phones);
        var task = SearchTask.Default(hmms, phoneLoop);
        return new AssessmentSetup(model.Acoustics, phoneLoop, task.Weights, task.AdaptationBeams);
    }
}
