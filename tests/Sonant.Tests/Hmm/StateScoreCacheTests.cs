using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Tests.Hmm;

public sealed class StateScoreCacheTests
{
    [Fact]
    public void AScoreIsKeptByItsBlockAndStateUntilItIsCleared()
    {
        (Matrix first, Matrix second) = (new Random(1).Matrix(70, 3), new Random(2).Matrix(70, 3));
        var scores = new FrameScores(new TableScorer(3)) { ScoreCache = new() };
        float ScoreOf(Matrix features, int frame, int state)
        {
            scores.LoadBlock(features.View, frame / Panel.Width * Panel.Width);
            scores.Request(state);
            return scores.Read(frame % Panel.Width)[state];
        }

        Assert.Equal([first[65, 1], first[3, 2]], (float[])[ScoreOf(first, 65, 1), ScoreOf(first, 3, 2)]);

        // Other features show which scores are worked out again.
        Assert.Equal([first[69, 1], first[0, 2]], (float[])[ScoreOf(second, 69, 1), ScoreOf(second, 0, 2)]);
        Assert.Equal([second[65, 2], second[40, 1]], (float[])[ScoreOf(second, 65, 2), ScoreOf(second, 40, 1)]);
        scores.ScoreCache.Clear();
        Assert.Equal(second[65, 1], ScoreOf(second, 65, 1));
    }
}
