using Sonant.ForcedAlignment;

namespace Sonant.Tests.ForcedAlignment;

public sealed class AnchorTests
{
    [Fact]
    public void TheChainIsAsLongAsATableOfCommonSubsequencesFinds()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 300; trial++)
        {
            int[] Words() => [.. Enumerable.Range(0, random.Next(40)).Select(_ => random.Next(-1, 12) % 3)];
            (int[] heard, int[] written) = (Words(), Words());
            bool Matches(int i, int j) =>
                heard.AsSpan(i - 1, 3).SequenceEqual(written.AsSpan(j - 1, 3)) && !heard.AsSpan(i - 1, 3).Contains(-1);
            var longest = new int[heard.Length + 1, written.Length + 1];
            for (int i = 1; i < heard.Length - 1; i++)
            {
                for (int j = 1; j < written.Length - 1; j++)
                {
                    longest[i, j] = Matches(i, j) ? longest[i - 1, j - 1] + 1 : Math.Max(longest[i - 1, j], longest[i, j - 1]);
                }
            }

            (int Heard, int Written)[] pairs =
            [
                .. TranscriptMatcher.Match(heard, written)
                    .SelectMany(
                        run => Enumerable.Range(0, run.Length).Select(i => (run.HypothesisStart + i, run.TranscriptStart + i))),
            ];
            Assert.Equal(longest.Cast<int>().Max(), pairs.Length);
            Assert.All(pairs, pair => Assert.True(Matches(pair.Heard, pair.Written)));
            Assert.All(pairs.Zip(pairs.Skip(1)), each =>
                Assert.True(each.First.Heard < each.Second.Heard && each.First.Written < each.Second.Written));
        }
    }

    [Fact]
    public void OneSentenceSaidAThousandTimesMatchesItself()
    {
        int[] words = [.. Enumerable.Range(0, 7000).Select(i => i % 7)];
        Assert.Equal([new MatchedRun(1, 1, 6998)], TranscriptMatcher.Match(words, words));
    }

    [Fact]
    public void PiecesFollowEachOtherHoldTheirLandmarksAndAreOfBoundedSize()
    {
        (var random, int all, int lost) = (new Random(2), 0, 0);
        for (int trial = 0; trial < 200; trial++)
        {
            (List<AnchorWord> landmarks, int word, int frame) = ([], 0, 0);
            int Gap(int most) => random.Next(60) == 0 ? random.Next(most) : 0;
            for (int i = random.Next(400); i > 0; i--)
            {
                (word, frame) = (word + Gap(3000), frame + Gap(200_000) + (random.Next(5) == 0 ? 30 : 0));
                landmarks.Add(new AnchorWord(word++, frame, frame += random.Next(9, 60)));
            }

            List<AlignmentChunk> pieces = AnchorSegmenter.Segment(landmarks, new PassageSpan(0, word + 1, 0, frame + 4001));
            Assert.All(pieces.Zip(pieces.Skip(1)), pair => Assert.InRange(pair.First.End, 0, pair.Second.Start));
            int Loose(AlignmentChunk piece) =>
                piece.WordCount - landmarks.Count(mark => piece.FirstWord <= mark.WordIndex && mark.WordIndex < piece.EndWord);
            Assert.All(pieces, piece => Assert.True((long)piece.FrameCount * Loose(piece) <= (piece.IsForced ? 300e6 : 800_000)));
            int held = landmarks.Count(mark => pieces.Any(piece =>
                piece.Start <= mark.Start && mark.End <= piece.End && piece.FirstWord <= mark.WordIndex
                    && mark.WordIndex < piece.EndWord));
            (all, lost) = (all + landmarks.Count, lost + landmarks.Count - held);
        }

        // A few words between two large breaks are given up.
        Assert.InRange(lost, 0, all / 200);
    }
}
