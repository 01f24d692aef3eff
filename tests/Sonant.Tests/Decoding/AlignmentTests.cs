using Sonant.Decoding;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Tests.Decoding;

public sealed class AlignmentTests
{
    private const float NoBeam = float.MaxValue;

    public static TheoryData<int, bool, int> Cases() =>
    [
        .. from states in new[] { 1, 2, 3 }
           from inContext in new[] { false, true }
           from seed in Enumerable.Range(0, 4)
           select (states, inContext, seed),
    ];

    [Theory]
    [MemberData(nameof(Cases))]
    public void ViterbiFindsTheBestOfAllPaths(int statesPerPhone, bool inContext, int seed)
    {
        (HmmSet hmms, PhoneTranscript transcript, Matrix scores) = RandomCase(statesPerPhone, inContext, seed);
        var trellis = new Trellis(new TableScorer(hmms.Tree.StateCount));

        Alignment? alignment = trellis.Align(new StateGraph(transcript, hmms), scores.View, NoBeam);

        var best = Enumerate(transcript, hmms, scores).MaxBy(path => path.Score);
        Assert.NotNull(alignment);
        Assert.Equal(best.Score, trellis.TotalLogScore, 1e-3);
        Assert.Equal(best.Phones, alignment.Phones.Select(phone => phone.Phone));
        Assert.Equal(AllPaths.Frames(best.States, best.Ends), Frames(alignment, hmms));
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void AGraphThatHeldAnotherTranscriptIsLikeANewOne(int statesPerPhone, bool inContext, int seed)
    {
        (HmmSet hmms, PhoneTranscript transcript, _) = RandomCase(statesPerPhone, inContext, seed);
        var fresh = new StateGraph(transcript, hmms);

        StateGraph used = new StateGraph(new([.. transcript.Words.Reverse(), .. transcript.Words]), hmms).Load(transcript);

        Assert.Equal(fresh.States, used.States);
        Assert.Equal([.. fresh.Arcs, .. fresh.FinalArcs], (Arc[])[.. used.Arcs, .. used.FinalArcs]);
        Assert.All(Enumerable.Range(-1, fresh.States.Length), state =>
            Assert.Equal(fresh.LastReachableState(state), used.LastReachableState(state)));
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void ForwardBackwardGivesThePosteriorsOfAllPaths(int statesPerPhone, bool inContext, int seed)
    {
        (HmmSet hmms, PhoneTranscript transcript, Matrix scores) = RandomCase(statesPerPhone, inContext, seed);
        var trellis = new Trellis(new TableScorer(hmms.Tree.StateCount));
        StructList<Occupancy> occupancies = new();
        double[] exits = new double[scores.ColumnCount], expectedExits = new double[scores.ColumnCount];

        var graph = new StateGraph(transcript, hmms);
        Assert.True(new ForwardBackward(trellis).AddOccupancies(graph, scores.View, NoBeam, 0, occupancies, exits));

        var paths = Enumerate(transcript, hmms, scores).ToArray();
        double total = Plain.LogSum(paths.Select(path => path.Score));
        var difference = new Matrix(scores.RowCount, scores.ColumnCount);
        foreach (var path in paths)
        {
            float posterior = (float)Math.Exp(path.Score - total);
            Array.ForEach(path.States, state => expectedExits[state] += posterior);
            AllPaths.Frames(path.States, path.Ends).Index().ToList().ForEach(
                each => difference[each.Index, each.Item] += posterior);
        }

        occupancies.Span.ToArray().ToList().ForEach(each => difference[each.Frame, each.State] -= each.Weight);
        Assert.Equal(total, trellis.TotalLogScore, 1e-3);
        Assert.All(difference.Values.ToArray(), value => Assert.Equal(0, value, 3e-3));
        Assert.Equal(expectedExits, exits, (a, b) => Math.Abs(a - b) < 5e-3);
    }

    [Fact]
    public void TheBeamWidensUntilTheEndIsReached()
    {
        // The first phone fits every frame far better than the others, so a narrow beam never leaves it.
        HmmSet hmms = new Random(1).Hmms(3, 1, inContext: false);
        var scores = new Matrix(80, hmms.Tree.StateCount);
        Enumerable.Range(0, scores.RowCount).ToList().ForEach(frame => scores[frame, 2] = 100);
        var graph = new StateGraph(new PhoneTranscript([new("abc", [new([2, 3, 4])])]), hmms);
        var trellis = new Trellis(new TableScorer(scores.ColumnCount));

        Assert.False(trellis.RunForwardOnce<ViterbiSemiring>(graph, scores.View, 10));
        Assert.Equal([78, 79, 80], trellis.Align(graph, scores.View, 10)!.StateEnds);
        Assert.Null(trellis.Align(graph, scores.View.RowRange(0, 2), 10));
    }

    [Fact]
    public void GivenTimesAreKeptAsFarAsTheStatesAllow()
    {
        HmmSet hmms = new Random(1).Hmms(2, 3, inContext: true);
        Matrix scores = new Random(2).Matrix(50, hmms.Tree.StateCount, 10);
        var transcript = PhoneTranscript.FromTimedPhones([(0, 10), (2, 11), (3, 40), (2, 49), (0, 50)], 50, minPhoneFrames: 3);

        Alignment alignment = new Trellis(new TableScorer(scores.ColumnCount)).Align(
            new StateGraph(transcript, hmms), scores.View, 50)!;

        Assert.Equal([10, 13, 40, 47, 50], alignment.Phones.Select(phone => phone.End));
    }

    private static (HmmSet, PhoneTranscript, Matrix) RandomCase(int statesPerPhone, bool inContext, int seed)
    {
        var random = new Random(seed);
        HmmSet hmms = random.Hmms(3, statesPerPhone, inContext);
        PhoneSequence Variant(int length) =>
            new([.. Enumerable.Range(0, length).Select(_ => random.Next(1, 5))], -0.3f * random.NextSingle());
        var transcript = new PhoneTranscript(
            [new("x", [Variant(1), Variant(2)]), new("y", [Variant(2), Variant(1), Variant(1)])]);
        return (hmms, transcript, random.Matrix(5 + (3 * statesPerPhone), hmms.Tree.StateCount, 3));
    }

    // Every choice of pronunciations and pauses, and every timing of each.
    private static IEnumerable<(double Score, int[] Phones, int[] States, int[] Ends)> Enumerate(
        PhoneTranscript transcript, HmmSet hmms, Matrix scores)
    {
        static PhoneSequence[] Pause(double probability) =>
            [new([], (float)Math.Log(1 - probability)), new([0], (float)Math.Log(probability))];
        return
            from before in Pause(PhoneGraph.EdgeSilenceProbability)
            from first in transcript.Words[0].Pronunciations
            from between in Pause(PhoneGraph.PauseProbability)
            from second in transcript.Words[1].Pronunciations
            from after in Pause(PhoneGraph.EdgeSilenceProbability)
            let parts = new[] { before, first, between, second, after }
            let phones = parts.SelectMany(part => part.Phones).ToArray()
            from path in AllPaths.Of([.. parts.Select(part => part.Phones)], hmms, scores)
            select (path.Score + (PhoneGraph.TransitionScale * parts.Sum(part => part.LogProbability)), phones, path.States,
                path.Ends);
    }

    private static IEnumerable<int> Frames(Alignment alignment, HmmSet hmms) =>
        alignment.Occupancies(hmms.Tree).Select(each => each.State);
}
