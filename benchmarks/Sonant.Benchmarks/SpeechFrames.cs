using Sonant.Corpora;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.Numerics;
using Sonant.Recipes;
using Sonant.Svm;
using Sonant.Training;

namespace Sonant.Benchmarks;

/// <summary>
/// The frames of a corpus as data for a classifier, in order and without silence. Each has 39 features, and is labelled with its
/// phone and HMM state by the <c>mono</c> model's forced alignment.
/// </summary>
internal sealed class SpeechFrames
{
    private readonly List<(string Phone, int State, float[] Features)> frames = [];

    public SpeechFrames(Bench bench, string corpus)
    {
        SpeechModel model = SpeechModel.Load(bench.TrainedModel("mono"));
        TrainingData data = Align(model, Corpus.Load(bench.WavCorpus(corpus)));
        foreach (TrainingUtterance utterance in data.Set.Utterances.Where(utterance => utterance.Alignment is not null))
        {
            Matrix features = model.Acoustics.FrontEnd.Projection.Apply(utterance.Features.Frames);
            foreach ((StateInContext state, int start, int end) in ContextStatistics.StateSegments(utterance.Alignment!))
            {
                if (state.Phone < PhoneSet.FirstSpeechPhone)
                {
                    continue;
                }

                for (int frame = start; frame < end; frame++)
                {
                    frames.Add((data.Phones[state.Phone], state.Position, features[frame].ToArray()));
                }
            }
        }
    }

    /// <summary>Writes evenly spaced frames of two classes in LIBSVM's format, and returns how many it wrote.</summary>
    /// <param name="path">The file to write.</param>
    /// <param name="maxFrames">The limit on the number of frames.</param>
    /// <param name="classOf">Maps a phone and a state's position in it to the class 1 or −1, or to 0 to leave it out.</param>
    public int WriteLibSvmFile(string path, int maxFrames, Func<string, int, int> classOf)
    {
        (int Class, float[] Features)[] examples =
        [
            .. frames.Select(frame => (Class: classOf(frame.Phone, frame.State), frame.Features))
                .Where(example => example.Class != 0),
        ];
        IEnumerable<string> lines = ClassExamples.EvenlySpacedIndices(examples.Length, maxFrames)
            .Select(index => $"{examples[index].Class} {FormatFeatures(examples[index].Features)}");
        File.WriteAllLines(path, lines);
        return Math.Min(examples.Length, maxFrames);
    }

    private static TrainingData Align(SpeechModel model, Corpus corpus)
    {
        FrontEnd frontEnd = model.Acoustics.FrontEnd;
        HmmSet hmms = model.Acoustics.Hmms;
        var workers = new Workers(0);
        var builder = new TrainingDataBuilder(frontEnd.Settings, workers);
        builder.ExtractFeatures(corpus, hasLexicon: true);
        builder.CompileTranscripts(model.Lexicon, hmms.Phones, hmms.StatesPerPhone);
        TrainingData data = builder.Build(frontEnd.Normalizer);
        data.AlignWith(model.Acoustics, workers);
        return data;
    }

    // LIBSVM numbers the features from 1.
    private static string FormatFeatures(float[] features) =>
        string.Join(' ', features.Select((value, index) => $"{index + 1}:{value:G6}"));
}
