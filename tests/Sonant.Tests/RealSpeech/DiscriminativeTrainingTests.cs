using Sonant.LargeMargin;
using Sonant.Models;

namespace Sonant.Tests.RealSpeech;

/// <summary>Each discriminative method against the model that it starts from, on speakers that neither has heard.</summary>
[Collection<SharingAn4>]
public sealed class DiscriminativeTrainingTests(An4 an4)
{
    [Fact]
    public void TheFrameMarginBeatsItsMaximumLikelihoodStart() =>
        AssertPassesLowerPhoneError(new() { Recipe = Recipe.MarginFrame, From = an4.Mono, StatesPerPhone = 1 }, minGain: 0.15);

    [Fact]
    public void TheSequenceMarginBeatsItsMaximumLikelihoodStart() =>
        AssertPassesLowerPhoneError(new() { Recipe = Recipe.Margin, From = an4.Mono, StatesPerPhone = 1 }, minGain: 0.2);

    [Fact]
    public void TheSemiMarkovModelBeatsItsMaximumLikelihoodStart() =>
        AssertPassesLowerPhoneError(new() { Recipe = Recipe.SemiMarkov, From = an4.Mono }, minGain: 0.12);

    [Fact]
    public void MarginTrainingBeatsTheSatModelThatItStartsFrom()
    {
        // The two recipes adapt differently by default, which must not count as a gain of training.
        var options = new RecognitionOptions { Adaptation = new() { Method = AdaptationMethod.Fmllr } };

        SpeechModel trained = an4.Train(new() { Recipe = Recipe.Margin, From = an4.Sat, Margin = new() { Passes = 4 } });

        Figures.AssertGain(an4.PhoneError(an4.Sat, options), an4.PhoneError(trained, options), minGain: 0.08);
    }

    [Fact]
    public void TheRescoringNetworkBeatsTheGaussiansAlone()
    {
        // The corpus is too small to get a network by default.
        var options = new TrainingOptions { Recipe = Recipe.Margin, From = an4.Sat, Margin = new() { Passes = 1 } };
        var recipe = new TriphoneMarginRecipe(options.Margin.ToSettings(options.Seed)) { MinNetworkFrames = 0 };
        RecipeDefinition row = RecipeTable.Find(options.Recipe, options.From) with { Create = _ => recipe };

        SpeechModel trained = new Trainer(options, row).Train(an4.TrainingSet).Model;

        var gaussians = new SpeechModel(trained.Contents.Without(PartRole.FinalPass));
        var unadapted = new RecognitionOptions { Adaptation = new() { Method = AdaptationMethod.None } };
        Figures.AssertGain(an4.PhoneError(gaussians, unadapted), an4.PhoneError(trained, unadapted), minGain: 0.03);
    }

    [Fact]
    public void ContextDependentSvmsBeatContextIndependentOnes()
    {
        SpeechModel model = an4.Train(new() { Recipe = Recipe.Svm, From = an4.Mono, SvmHmm = new() { FramesPerClass = 400 } });

        double independent = an4.WordError(model, new() { Svm = new() { Context = SvmContext.None } });
        double dependent = an4.WordError(model, new());

        // The gain varies from 11% to 21% with rounding. Machines in context that did nothing would give exactly 0.
        Figures.AssertGain(independent, dependent, minGain: 0.04);
    }

    private void AssertPassesLowerPhoneError(TrainingOptions options, double minGain)
    {
        SpeechModel start = an4.Train(options with { Margin = new() { Components = 1, Passes = 0 } });
        SpeechModel trained = an4.Train(options with { Margin = new() { Components = 1, Passes = 3 } });

        Figures.AssertGain(an4.PhoneError(start), an4.PhoneError(trained), minGain);
    }
}
