using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Numerics;
using Sonant.Recipes;
using Sonant.Training;
using static System.FormattableString;

namespace Sonant.LargeMargin;

/// <summary>
/// Trains a <see cref="StateNetwork"/> for a triphone model: first by the <see cref="FrameLoss"/>, and then by the sequence
/// margin of the <see cref="LatticeLoss"/>. Every pass sees the speech under a new <see cref="InputPerturbation"/>.
/// </summary>
/// <param name="run">The training.</param>
/// <param name="set">Its aligned utterances, which must have their speakers' transforms.</param>
/// <param name="settings">The user's options.</param>
/// <param name="start">The maximum-likelihood model.</param>
internal sealed class NetworkTrainer(TrainingRun run, TrainingSet set, MarginSettings settings, AcousticModel start)
{
    private const string CheckpointStage = "state-network";

    // Lattices of words are slow to make and large, so the sequence passes use a sample of at most ten hours.
    private const int MaxSequenceFrames = 3_600_000;

    private const float DefaultMargin = 3, DefaultSoftMaxScale = 0.05f;

    // A hidden layer has this many units for the square root of the number of frames, within a limit.
    private const double UnitsPerRootFrame = 0.27;
    private const int MaxHiddenSize = 768;

    private const int FramePassCount = 4, SequencePassCount = 4;
    private const float FrameLearningRate = 0.003f, SequenceLearningRate = 0.0015f;

    // A minibatch has this many parts, whose gradients are computed on separate threads and summed in order. A part is
    // FramesPerPart frames in a frame pass, and one utterance in a sequence pass.
    private const int PartCount = 4, FramesPerPart = 128;

    // A frame pass shuffles the frames of about this many at a time. It takes only one frame of each two, since they are alike.
    private const int FramesPerShuffle = 130_000;

    private readonly Workers workers = run.Workers;
    private readonly InputPerturbation perturbation = new(start.Gaussians.Dimension);
    private readonly SequenceMargin margin = new(settings.Margin ?? DefaultMargin, settings.SoftMaxScale ?? DefaultSoftMaxScale);

    /// <summary>Returns the network, or null with a warning if training diverges.</summary>
    public StateNetwork? Train()
    {
        const int PassCount = FramePassCount + SequencePassCount;
        (int passesDone, StateNetwork network) = RestoreOrCreate(PassCount);
        SequenceExample[] examples = passesDone < PassCount ? CreateSequenceExamples() : [];
        workers.Progress.BeginStage("Training the network", PassCount - passesDone);
        for (int pass = passesDone; pass < PassCount; pass++)
        {
            // A pass takes nothing but the weights from the one before, so the weights are all that a checkpoint needs.
            Random random = RandomSampling.CreateGenerator(settings.Seed, pass + 1);
            var optimizer = new NetworkOptimizer(network, start.Hmms);
            (string measure, double loss) = pass < FramePassCount
                ? ("network frame loss", RunFramePass(pass, optimizer, random))
                : ("network loss", RunSequencePass(pass - FramePassCount, examples, optimizer, random));

            // A frame loss above the log of the number of states is worse than that of a uniform guess.
            bool isWorseThanChance = pass < FramePassCount && loss > Math.Log(start.Gaussians.StateCount);
            if (isWorseThanChance || !double.IsFinite(loss) || !network.IsInRange)
            {
                const string Cause = "the network diverged, so the model has only its Gaussians";
                run.Data.Problems.Add(Problem.Warning("the training", Cause, "try a smaller --learning-rate"));
                return null;
            }

            workers.Progress.Detail = Invariant($"pass {pass + 1}: {measure} {loss:0.0000}");
            workers.Progress.RecordPass((measure, loss));
            run.Checkpoint.SaveIfDue(CheckpointStage, writer =>
            {
                writer.Write(pass + 1);
                NetworkPart.WriteNetwork(writer, network);
            });
        }

        return network;
    }

    private static NetworkGradient[] CreateGradients(NetworkOptimizer optimizer) =>
        [.. Enumerable.Range(0, PartCount).Select(_ => new NetworkGradient(optimizer))];

    private static Matrix FeaturesOf(TrainingUtterance utterance) =>
        utterance.AdaptedProjection!.Apply(utterance.Features.Frames);

    private (int PassesDone, StateNetwork Network) RestoreOrCreate(int passCount)
    {
        if (run.Checkpoint.FindStage(CheckpointStage) is not { } reader)
        {
            int hiddenSize = (int)Math.Min(UnitsPerRootFrame * Math.Sqrt(set.FrameCount), MaxHiddenSize);
            return (0, StateNetwork.Create(start.Gaussians, hiddenSize, RandomSampling.CreateGenerator(settings.Seed, 0)));
        }

        int passesDone = reader.ReadInt32();
        BinaryFields.Require(passesDone > 0 && passesDone <= passCount, "its progress is out of range");
        return (passesDone, NetworkPart.ReadNetwork(reader, start.Gaussians));
    }

    private SequenceExample[] CreateSequenceExamples()
    {
        Dictionary<TrainingUtterance, GaussianMixtures> gaussians = CrossValidatedGaussians.Estimate(set, start, workers);
        TrainingUtterance[] sample = EvenSpacing.Subsample(set.Utterances, utterance => utterance.FrameCount, MaxSequenceFrames);
        Dictionary<TrainingUtterance, DenominatorLattice> lattices =
            TrainingLattices.OfWords(run, sample, start.Hmms, utterance => gaussians[utterance], margin.MarginPerFrame);
        return Array.ConvertAll(sample, utterance => new SequenceExample(utterance, lattices[utterance], gaussians[utterance]));
    }

    // Returns the mean loss of a frame.
    private double RunFramePass(int pass, NetworkOptimizer optimizer, Random random)
    {
        const int MinibatchSize = PartCount * FramesPerPart;
        float[] logPriors = LogStateCounts();
        NetworkGradient[] gradients = CreateGradients(optimizer);
        FrameLoss[] losses = Array.ConvertAll(gradients, _ => new FrameLoss(optimizer, logPriors));
        var lossOfPart = new double[PartCount];
        long framesUsed = 0;

        TrainingUtterance[] shuffled = [.. set.Utterances];
        random.Shuffle(shuffled);
        int groupSize = (int)Math.Max(1, FramesPerShuffle * shuffled.LongLength / set.FrameCount);
        int utterancesDone = 0;
        foreach (TrainingUtterance[] group in shuffled.Chunk(groupSize))
        {
            LabelledFrame[] frames = SampleFrames(group, optimizer.Network, random);
            for (int first = 0; first + MinibatchSize <= frames.Length; first += MinibatchSize)
            {
                workers.ForEach(PartCount, part => lossOfPart[part] +=
                    losses[part].Evaluate(frames.AsSpan(first + (part * FramesPerPart), FramesPerPart), gradients[part]));
                double passFraction = (utterancesDone + ((double)group.Length * first / frames.Length)) / shuffled.Length;
                optimizer.Step(gradients, RateAt(FrameLearningRate, (pass + passFraction) / FramePassCount), workers);
                framesUsed += MinibatchSize;
            }

            utterancesDone += group.Length;
            workers.Progress.Advance((double)group.Length / shuffled.Length);
        }

        return lossOfPart.Sum() / Math.Max(1, framesUsed);
    }

    // Returns the loss for each frame.
    private double RunSequencePass(int pass, SequenceExample[] examples, NetworkOptimizer optimizer, Random random)
    {
        StateNetwork network = optimizer.Network;
        NetworkGradient[] gradients = CreateGradients(optimizer);
        LatticeLoss[] losses = Array.ConvertAll(gradients, _ => new LatticeLoss(network, margin.Scale));
        var lossOfPart = new double[PartCount];

        SequenceExample[] shuffled = [.. examples];
        random.Shuffle(shuffled);
        SequenceExample[][] minibatches = [.. shuffled.Chunk(PartCount)];
        foreach ((int step, SequenceExample[] minibatch) in minibatches.Index())
        {
            int seed = random.Next();
            workers.ForEach(minibatch.Length, part =>
            {
                (TrainingUtterance utterance, DenominatorLattice lattice, GaussianMixtures gaussians) = minibatch[part];
                Matrix features = FeaturesOf(utterance);
                Matrix distorted = perturbation.Apply(network.Scale(features), RandomSampling.CreateGenerator(seed, part));
                lossOfPart[part] += losses[part].Evaluate(lattice, gaussians, features, distorted, gradients[part]);
            });
            double fractionDone = (pass + ((double)step / minibatches.Length)) / SequencePassCount;
            optimizer.Step(gradients[..minibatch.Length], RateAt(SequenceLearningRate, fractionDone), workers);
            workers.Progress.Advance(1.0 / minibatches.Length);
        }

        return lossOfPart.Sum() / examples.Sum(example => example.Utterance.FrameCount);
    }

    // Distorts the utterances, and returns one frame of each two in random order.
    private LabelledFrame[] SampleFrames(TrainingUtterance[] group, StateNetwork network, Random random)
    {
        int seed = random.Next();
        var samples = new LabelledFrame[group.Length][];
        workers.ForEach(group.Length, index =>
        {
            Random own = RandomSampling.CreateGenerator(seed, index);
            Matrix distorted = perturbation.Apply(network.Scale(FeaturesOf(group[index])), own);
            Occupancy[] reference = group[index].Alignment!.Occupancies(start.Hmms.Tree);
            IEnumerable<int> chosen = Enumerable.Range(0, reference.Length / 2).Select(pair => (2 * pair) + own.Next(2));
            samples[index] = [.. chosen.Select(frame => new LabelledFrame(distorted, frame, reference[frame].State))];
        });
        LabelledFrame[] frames = [.. samples.SelectMany(sample => sample)];
        random.Shuffle(frames);
        return frames;
    }

    // One frame is added to each state's count, so that a state without frames has a finite prior.
    private float[] LogStateCounts()
    {
        var counts = new double[start.Gaussians.StateCount];
        ContextTree tree = start.Hmms.Tree;
        foreach (TimedState segment in set.Utterances.SelectMany(utterance => utterance.Alignment!.StateSegments(tree)))
        {
            counts[segment.State] += segment.End - segment.Start;
        }

        return Array.ConvertAll(counts, count => (float)Math.Log(count + 1));
    }

    // The rate falls linearly to 0 over the passes of one loss.
    private float RateAt(float initialRate, double fractionDone) =>
        (float)(settings.LearningRateFactor * initialRate * (1 - fractionDone));

    /// <summary>An utterance with its lattice, and with Gaussians that were estimated without it.</summary>
    private sealed record SequenceExample(TrainingUtterance Utterance, DenominatorLattice Lattice, GaussianMixtures Gaussians);
}
