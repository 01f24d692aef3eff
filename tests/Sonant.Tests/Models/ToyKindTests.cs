using Sonant.Corpora;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Models;
using Sonant.Numerics;
using Sonant.Recipes;
using Sonant.Recognition;
using Sonant.Text;

namespace Sonant.Tests.Models;

/// <summary>
/// A kind of model and its recipe that exist only here, to show that they need no edit to the engine. The toy model scores as its
/// Gaussians do, except that it never lets one phone win.
/// </summary>
public sealed class ToyKindTests(ToyModel toy) : IClassFixture<ToyModel>
{
    private static readonly ModelKind[] Kinds = [.. ModelKinds.All, new(BannedPhonePart.Read)];

    [Fact]
    public void AToyKindIsTrainedStoredDescribedAndUsed()
    {
        SpeechModel plain = SpeechModel.Load(toy.Model);
        string banned = plain.Phones[0];

        SpeechModel model = Load(Train(plain), Kinds);

        Assert.Equal("toy", model.Recipe);
        Assert.Contains(new KeyValuePair<string, string>("banned phone", banned), model.Describe());
        Assert.Equal(BannedPhonePart.LanguageWeight, new Recognizer(model).Recognition.Task.Weights.LanguageWeight);
        Assert.Contains(banned, Recognize(plain));
        Assert.Equal(Recognize(plain).Except([banned]).Order(), Recognize(model).Distinct().Order());
    }

    [Fact]
    public void AToyKindKeepsItsScorerWhenItIsAdapted()
    {
        SpeechModel model = Train(SpeechModel.Load(toy.Model));

        SpeechModel adapted = Load(new SpeakerAdapter(model).AdaptToRecognition(Corpus.Load(toy.Test)).Model, Kinds);

        Assert.True(adapted.Contents.Provenance.AdaptedSeconds > 0);
        Assert.Contains(model.Phones[1], Recognize(adapted));
        Assert.DoesNotContain(model.Phones[0], Recognize(adapted));
    }

    [Fact]
    public void ATableWithoutTheKindRefusesItsFile()
    {
        SpeechModel model = Train(SpeechModel.Load(toy.Model));

        var error = Assert.Throws<InputException>(() => Load(model, ModelKinds.All));

        Assert.Contains("a section 'banned-phone'", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void EveryRecipeHasARowThatAppliesWithoutAModelToStartFrom()
    {
        Assert.All(Enum.GetValues<Recipe>(), recipe => Assert.Equal(recipe, RecipeTable.Find(recipe, null).Recipe));
        Assert.Throws<ArgumentOutOfRangeException>(() => new Trainer(new TrainingOptions { Recipe = (Recipe)99 }));
    }

    private static SpeechModel Load(SpeechModel model, IEnumerable<ModelKind> kinds)
    {
        using var file = new MemoryStream();
        model.SaveStream(file);
        file.Position = 0;
        return SpeechModel.Read(file, "the toy model", kinds);
    }

    private SpeechModel Train(SpeechModel from)
    {
        var recipe = new RecipeDefinition(default, TrainingCriterion.Discriminative, RecipeOptions.Acoustic, _ => new ToyRecipe())
        {
            Name = "toy",
        };
        var options = new TrainingOptions { From = from, Lexicon = Lexicon.Load(toy.Lexicon) };
        return new Trainer(options, recipe).Train(Corpus.Load(toy.Train)).Model;
    }

    private string[] Recognize(SpeechModel model) =>
    [
        .. from annotation in new Recognizer(model).Recognize(Corpus.Load(toy.Test)).Annotations
           from interval in annotation.Tiers[0].Intervals
           select interval.Label,
    ];

    private sealed class ToyRecipe : TranscribedRecipe
    {
        protected override (AcousticModel GaussianModel, ModelPart[] Parts) TrainAcoustics(TrainingRun run)
        {
            AcousticModel gaussians = run.Settings.From!.GaussianModel;
            return (gaussians, [new BannedPhonePart(gaussians, PhoneSet.FirstSpeechPhone)]);
        }
    }

    private sealed class BannedPhonePart(AcousticModel model, int phone) : ModelPart, IStateScorer
    {
        public const float LanguageWeight = 4;

        public override IStateScorer Scorer => this;

        public int StateCount => model.Gaussians.StateCount;

        public int Dimension => model.Gaussians.Dimension;

        public static BannedPhonePart? Read(UnreadSections sections, AcousticModel model) =>
            sections.TakeOptional("banned-phone", reader => new BannedPhonePart(model, reader.ReadInt32()));

        public override IEnumerable<(string Name, Action<BinaryWriter> Write)> Sections() =>
            [("banned-phone", writer => writer.Write(phone))];

        public override IEnumerable<KeyValuePair<string, string>> Describe() => [new("banned phone", model.Hmms.Phones[phone])];

        public override SearchTask ConfigureSearch(SearchTask task, SearchRequest request) =>
            task with { Weights = task.Weights with { LanguageWeight = LanguageWeight } };

        public IBlockScorer CreateBlockScorer() =>
            new BlockScorer(model.Gaussians.CreateBlockScorer(), model.Hmms.Tree.StateOf(0, phone, 0, 0));
    }

    private sealed class BlockScorer(IBlockScorer gaussians, int bannedState) : IBlockScorer
    {
        public void Load(MatrixView frames) => gaussians.Load(frames);

        public void Score(ReadOnlySpan<int> states, Panel scores)
        {
            gaussians.Score(states, scores);
            scores[bannedState].Fill(-1e6f);
        }
    }
}
