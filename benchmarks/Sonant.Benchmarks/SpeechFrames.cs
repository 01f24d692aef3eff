using Sonant.Corpora;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.Numerics;
using Sonant.Recipes;
using Sonant.Svm;
using Sonant.Training;

namespace Sonant.Benchmarks;

/// <summary>A corpus's frames of 39 features, in order, labelled by the <c>mono</c> model's alignment.</summary>
internal sealed class SpeechFrames
{
    private readonly List<(string Phone, int Position, float[] Features)> frames = [];

    public SpeechFrames(Bench bench, string corpus)
    {
        SpeechModel model = SpeechModel.Load(bench.Model("mono"));
        FrontEnd frontEnd = model.Acoustics.FrontEnd;
        HmmSet hmms = model.Acoustics.Hmms;
        var workers = new Workers(0);
        var builder = new TrainingDataBuilder(frontEnd.Settings, workers);
        builder.ExtractFeatures(Corpus.Load(bench.Wav(corpus)), hasLexicon: true);
        builder.CompileTranscripts(model.Lexicon, hmms.Phones, hmms.StatesPerPhone);
        TrainingData data = builder.Build(frontEnd.Normalizer);
        data.AlignWith(model.Acoustics, workers);
        foreach (TrainingUtterance utterance in data.Set.Utterances.Where(each => each.Alignment is not null))
        {
            Matrix features = model.Acoustics.FrontEnd.Projection.Apply(utterance.Features.Frames);
            foreach ((StateInContext state, int start, int end) in ContextStatistics.StateSegments(utterance.Alignment!))
            {
                string phone = data.Phones[state.Phone];
                frames.AddRange(Enumerable.Range(start, end - start)
                    .Where(_ => state.Phone >= PhoneSet.FirstSpeechPhone)
                    .Select(frame => (phone, state.Position, features[frame].ToArray())));
            }
        }
    }

    /// <summary>
    /// Writes, in LIBSVM's format, at most so many evenly spaced frames of those that are labelled 1 or −1. Returns their number.
    /// </summary>
    public int Write(string path, int most, Func<string, int, int> labelOf)
    {
        (int Label, float[] Features)[] all =
            [.. frames.Select(each => (Label: labelOf(each.Phone, each.Position), each.Features)).Where(each => each.Label != 0)];
        File.WriteAllLines(path, ClassExamples.EvenlySpacedIndices(all.Length, most).Select(row =>
            $"{all[row].Label} {string.Join(' ', all[row].Features.Select((value, i) => $"{i + 1}:{value:G6}"))}"));
        return Math.Min(all.Length, most);
    }
}
