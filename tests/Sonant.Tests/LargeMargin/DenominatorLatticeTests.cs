using Sonant.Decoding;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.LargeMargin;
using Sonant.Numerics;
using Sonant.Text;

namespace Sonant.Tests.LargeMargin;

public sealed class DenominatorLatticeTests
{
    private const float Scale = 0.3f, Margin = 0.5f;

    [Theory]
    [InlineData(1, 3, false)]
    [InlineData(2, 3, false)]
    [InlineData(3, 1, false)]
    [InlineData(1, 3, true)]
    [InlineData(3, 1, true)]
    public void TheLossAndTheSlopesMatchEnumerationOfTheLatticeWithTheRightPath(int seed, int states, bool ofWords)
    {
        var test = new Case(seed, states, ofWords);
        LatticeArc[][] paths = [.. test.PathsFrom(test.Right[0].From)];
        double[] scores = [.. paths.Select(test.ScoreOf)];
        Dictionary<(int, int), double> expected = [];
        void Add(LatticeArc[] path, double weight) =>
            Case.Cells(path).ToList().ForEach(cell => expected[cell] = expected.GetValueOrDefault(cell) + weight);
        double all = Plain.LogSum(scores);
        paths.Zip(scores).ToList().ForEach(each => Add(each.First, Math.Exp(each.Second - all)));
        Add(test.Right, -1);

        (double loss, Occupancy[] slopes) = test.Evaluate(test.Model);

        Assert.InRange(paths.Length, 10, 200_000);
        Assert.Equal(all - test.ScoreOf(test.Right), loss, 1e-3);
        Dictionary<(int, int), float> found = slopes.ToDictionary(slope => (slope.Frame, slope.State), slope => slope.Weight);
        Assert.All(expected, cell => Assert.Equal(cell.Value, found.GetValueOrDefault(cell.Key), 3e-3));
    }

    [Fact]
    public void AShortUpdateFollowsTheGradientAndLongerOnesLowerTheLoss()
    {
        var test = new Case(4, 3, ofWords: false);
        (GaussianMixtures Model, double Loss) Update(GaussianMixtures model, double rate)
        {
            (var statistics, var posteriors, (double loss, Occupancy[] slopes)) =
                (new ExtendedBaumWelch(model), new ComponentPosteriors(model), test.Evaluate(model));
            statistics.Add(test.Frames.View, slopes, posteriors);
            return (statistics.Update(rate), loss);
        }

        // Along the step, the loss falls as the differences predict: half as far for half the step.
        (GaussianMixtures half, double start) = Update(test.Model, 0.25);
        double halfGain = start - test.Evaluate(half).Loss, gain = start - test.Evaluate(Update(test.Model, 0.5).Model).Loss;
        Assert.InRange(halfGain, 1e-3, start);
        Assert.Equal(2, gain / halfGain, 0.1);
        GaussianMixtures bold = Update(test.Model, 10_000).Model;
        Assert.All(bold.Components, gaussian => Assert.All(gaussian.Variance, variance => Assert.InRange(variance, 1e-4, 100)));
    }

    [Fact]
    public void TheGradientOfANetworkMatchesFiniteDifferences()
    {
        var test = new Case(5, 3, ofWords: true);
        NetworkOptimizer optimizer = RandomNetworks.Create(new Random(5), test.Model, test.Hmms);
        var loss = new LatticeLoss(optimizer.Network, Scale);

        RandomNetworks.AssertGradient(
            optimizer, gradient => loss.Evaluate(test.Lattice, test.Model, test.Frames, test.Frames, gradient) / Scale);
    }

    // The right path is the best alignment of a transcript that the search did not favour.
    private sealed class Case
    {
        private readonly LatticeArc[] links;
        private readonly Matrix bigram;

        public Case(int seed, int states, bool ofWords)
        {
            var random = new Random(seed);
            Hmms = random.Hmms(3, states, inContext: true);
            (Model, Frames) = (random.Mixtures(Hmms.Tree.StateCount, 2, 2), random.Matrix(4 * states + 2, 2));
            var transcript = new PhoneTranscript([new("ab", [new([2, 3])]), new("c", [new([4])])]);
            Alignment alignment = new Trellis(Model).Align(new StateGraph(transcript, Hmms), Frames.View, 1e4f)!;
            Right = LatticeArc.ArcsOf(alignment, Hmms.Tree, joinsWords: ofWords);
            string[] words = ofWords ? ["a", "b", "c", "ab", "ca"] : ["a", "b", "c"];
            var grammar = new NGramGrammar(LanguageModel.Estimate([words], 1));
            (string, PhoneSequence[]) Spell(int word) =>
                ("", [new([.. grammar.Words[word]!.Select(letter => letter - 'a' + 2)])]);
            SearchVocabulary vocabulary = ofWords ? new(grammar, Spell) : SearchVocabulary.ForPhones(grammar, Hmms.Phones);
            var search = new BeamSearch(new HmmTable(Hmms, wordsArePhones: !ofWords), vocabulary, new(0.3f, 0, 0));
            search.Begin(new FrameScores(Model), new(1e4f, int.MaxValue, LatticeBeam: states == 1 ? 4 : 12));
            search.Advance(Frames.View);
            LatticeArc[] rivals = [.. LatticeArc.ArcsOf(search.BuildLattice("test", allTimings: true), Hmms.Tree)];
            links = [.. Right.Concat(rivals).DistinctBy(link => (link.From, link.Pronunciation, link.To))];
            bigram = random.Matrix(4, 4);
            Lattice = new DenominatorLattice(rivals, Right, Hmms, LanguageScoreOf, Margin);
        }

        public HmmSet Hmms { get; }

        public DenominatorLattice Lattice { get; }

        public GaussianMixtures Model { get; }

        public Matrix Frames { get; }

        public LatticeArc[] Right { get; }

        public static IEnumerable<(int Frame, int State)> Cells(LatticeArc[] path) =>
            path.SelectMany(link => link.Phones).SelectMany(phone => phone.StateSegments).SelectMany(
                visit => Enumerable.Range(visit.Start, visit.End - visit.Start).Select(frame => (frame, visit.State)));

        public IEnumerable<LatticeArc[]> PathsFrom(PhoneJunction from) => from.Frame == Frames.RowCount
            ? [[]]
            : links.Where(link => link.From == from).SelectMany(
                link => PathsFrom(link.To).Select(rest => (LatticeArc[])[link, .. rest]));

        public double ScoreOf(LatticeArc[] path)
        {
            static IEnumerable<int> PhoneAtEachFrame(LatticeArc[] links) =>
                links.SelectMany(link => link.Phones)
                    .SelectMany(phone => Enumerable.Repeat(phone.Phone, phone.End - phone.Start));
            double Emission((int Frame, int State) cell) =>
                Plain.LogSum(Model[cell.State].Select(gaussian => Plain.LogDensity(gaussian, Frames, cell.Frame)));
            return Scale * (
                Cells(path).Sum(cell => Emission(cell) + Hmms.LogLoop[cell.State])
                + path.SelectMany(link => link.Phones).SelectMany(phone => phone.StateSegments)
                    .Sum(visit => Hmms.LogExit[visit.State] - Hmms.LogLoop[visit.State])
                + path.Sum(LanguageScoreOf)
                + (Margin * PhoneAtEachFrame(path).Zip(PhoneAtEachFrame(Right)).Count(pair => pair.First != pair.Second)));
        }

        public (double Loss, Occupancy[] Slopes) Evaluate(GaussianMixtures model)
        {
            StructList<Occupancy> slopes = new();
            return (Lattice.Evaluate(new FrameScores(model), Frames.View, Scale, 0, slopes, new()), slopes.Span.ToArray());
        }

        private float LanguageScoreOf(LatticeArc link) =>
            bigram[PhoneLabels.LabelOf(link.From.LeftPhone), PhoneLabels.LabelOf(link.Phones[^1].Phone)];
    }
}
