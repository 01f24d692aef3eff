using Sonant.Adaptation;
using Sonant.Decoding;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.LargeMargin;
using Sonant.Models;
using Sonant.Numerics;
using Sonant.Recognition;
using Sonant.Text;
using Sonant.Training;

namespace Sonant.Recipes;

/// <summary>
/// The margin recipe from a triphone model (docs/margin.md): its Gaussians are trained further, against lattices of rival phones.
/// </summary>
internal sealed class TriphoneMarginRecipe(TrainingRun run, MarginSettings settings)
{
    private const string Stage = "triphone-margin";

    // The start has heard every speaker, so none can be held out to stop on. More passes mend more phones, but cost words.
    private const int UsualPasses = 2;

    // For the same reason, it takes a wide lattice and a wide margin to hold errors like those that the model will make.
    private static readonly SearchBeams Limits = new(Beam: 115, MaxActive: 2000, LatticeBeam: 80);
    private readonly SequenceMargin margin = new(settings.Margin ?? 8, settings.SoftMaxScale ?? 0.04f);

    private readonly TrainingSet set = run.Data.Set;

    public AcousticModel Train(AcousticModel start)
    {
        int passes = settings.MaxPasses ?? UsualPasses;
        if (passes == 0)
        {
            return start;
        }

        run.Data.UseSpeakerTransforms();
        Dictionary<TrainingUtterance, DenominatorLattice> lattices = FindRivals(start);
        (int done, double least, GaussianMixtures best, GaussianMixtures next) =
            (0, double.PositiveInfinity, start.Gaussians, start.Gaussians);
        if (run.Checkpoint.FindStage(Stage) is { } reader)
        {
            GaussianMixtures Read() => GaussianSection.Read(reader, start.Scorer.StateCount, start.Scorer.Dimension);
            (done, least, best, next) = (reader.ReadInt32(), reader.ReadDouble(), Read(), Read());
            BinaryFields.Require(done > 0 && done <= passes + 1, "its progress is out of range");
        }

        // A pass measures the model that the one before made, so there is one more than there are updates.
        run.Workers.Progress.BeginStage("Margin training", (passes + 1 - done) * set.Shards.Count);
        while (done <= passes)
        {
            ExtendedBaumWelch statistics = Accumulate(start with { Gaussians = next }, lattices);
            double loss = statistics.Loss / set.FrameCount;
            if (!(loss <= least + 1e-6))
            {
                run.Data.Problems.Add(MarginTrainer.DivergenceWarning(done, done - 1));
                break;
            }

            run.Workers.Progress.Detail = FormattableString.Invariant($"pass {done}: loss {loss:0.0000}");
            run.Workers.Progress.RecordPass(("loss", loss));
            (done, least, best, next) = (done + 1, loss, next, statistics.Update(settings.LearningRateFactor));
            run.Checkpoint.SaveIfDue(Stage, writer =>
            {
                writer.Write(done);
                writer.Write(least);
                GaussianSection.Write(writer, best);
                GaussianSection.Write(writer, next);
            });
        }

        return start with { Gaussians = best };
    }

    // Under a bigram: a stronger model would hide the errors that the Gaussians can mend.
    private Dictionary<TrainingUtterance, DenominatorLattice> FindRivals(AcousticModel start)
    {
        (HmmSet hmms, TrainingUtterance[] aligned) = (start.Hmms, [.. set.Utterances.Where(each => each.IsAligned)]);
        var vocabulary =
            SearchVocabulary.ForPhones(new NGramGrammar(run.Data.Set.EstimatePhoneNGram(run.Data.Phones, 2)), hmms.Phones);
        SearchTask task = SearchTask.Usual(hmms, vocabulary, null, null);
        Matrix bigram = PhoneBigram.ScoreMatrix(vocabulary, hmms.Phones, task.Weights);
        DenominatorLattice Find(UtteranceDecoder decoder, int i)
        {
            DecodedLattice rivals = decoder.Lattice(
                aligned[i].Features, new SpeakerModel(aligned[i].AdaptedProjection!, start.Gaussians, start.Scorer), Limits);
            PhoneArc[] right = PhoneArc.ArcsOf(aligned[i].Alignment!, hmms.Tree);
            return new DenominatorLattice(PhoneArc.ArcsOf(rivals, hmms.Tree), right, hmms, bigram, margin.MarginPerFrame);
        }

        var recognition = new CorpusRecognition(task);
        return aligned.Zip(recognition.RunPass("Finding rivals", [.. aligned.Select(each => each.Features)], run.Workers, Find))
            .ToDictionary();
    }

    private ExtendedBaumWelch Accumulate(AcousticModel model, Dictionary<TrainingUtterance, DenominatorLattice> lattices) =>
        run.Workers.Accumulate(
            set.Shards.Count,
            () => new ExtendedBaumWelch(model.Gaussians),
            () => new Buffers(new(model.Scorer), new(model.Gaussians), new(0, 0), new(), new()),
            (shard, own, statistics) =>
            {
                own.Features.Reshape(set.Shards[shard].Sum(utterance => utterance.FrameCount), model.Scorer.Dimension);
                own.Slopes.Clear();
                int first = 0;
                foreach (TrainingUtterance utterance in set.Shards[shard].Where(lattices.ContainsKey))
                {
                    utterance.Project(model.FrontEnd.Projection, own.Features.RowRange(first, utterance.FrameCount));
                    MatrixView frames = own.Features.View.RowRange(first, utterance.FrameCount);
                    statistics.Loss += lattices[utterance]
                        .Evaluate(own.Scores, frames, margin.Scale, first, own.Slopes, own.Work);
                    first += utterance.FrameCount;
                }

                statistics.Add(own.Features.View, own.Slopes.Span, own.Posteriors);
                run.Workers.Progress.Advance(1);
            });

    private sealed record Buffers(
        FrameScores Scores, ComponentPosteriors Posteriors, Matrix Features, StructList<Occupancy> Slopes, StructList<double> Work);
}
