using Sonant.Decoding;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.Numerics;
using Sonant.Text;
using Sonant.Training;

namespace Sonant.Tests.Training;

public sealed class PronunciationLearningTests
{
    [Fact]
    public void EachUseCountsBesideTheOldProbabilityAndUnsaidWordsKeepTheirs()
    {
        var phones = new PhoneSet(["A", "B"]);
        var lexicon = new Lexicon(
            [new("x", new(["A"])), new("x", new(["B"], 0.5)), new("y", new(["A"], 0.25)), new("y", new(["B"], 0.5))]);
        var features = new StaticFeatures(Utterances.Single(new(new float[1], 16000)).Utterances[0], new Matrix(4, 1), new(4));
        var utterance = new TrainingUtterance(features, new PhoneLexicon(lexicon, phones).Transcribe("x X x x", new()))
        {
            Alignment =
                Alignment.WithEqualStateDurations([new(3, 0, 0, 1), new(3, 1, 1, 2), new(2, 2, 2, 3), new(3, 3, 3, 4)], 1),
        };

        Lexicon learned = PronunciationLearning.Reweight(lexicon, [utterance], phones);

        Assert.Equal([new(["A"], 2 / 3.5), new(["B"])], learned.Find("x"));
        Assert.Equal(lexicon.Find("y"), learned.Find("y"));
    }
}
